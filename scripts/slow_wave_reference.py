"""Write YASA's slow waves in N2 and N3 of ucddb018.edf, which the test of `dormouse events` compares with.

The night is from the UCD Sleep Apnea Database (McNicholas, Heneghan et al., PhysioNet, ODC-By).
Run from the project's root, with DORMOUSE_DATA set: python scripts/slow_wave_reference.py
"""

import os
from pathlib import Path

import mne
import pandas as pd
import yasa

OUT = Path("tests/events_yasa_slow_waves.csv")
EPOCH_S = 30
# The file states no unit. This gives N2 a standard deviation of 25 µV, and the test uses the same.
MICROVOLTS_PER_UNIT = 150
CODES = {"N2": 2, "N3": 3}


def main() -> None:
    folder = Path(os.environ["DORMOUSE_DATA"]) / "human-raw"
    raw = mne.io.read_raw_edf(folder / "ucddb018.edf")
    microvolts, rate = MICROVOLTS_PER_UNIT * raw.get_data()[0], raw.info["sfreq"]
    stages = [CODES.get(stage, 0) for stage in pd.read_csv(folder / "ucddb018.scores.csv")["stage"]]
    hypnogram = yasa.hypno_upsample_to_data(stages, 1 / EPOCH_S, microvolts, rate)
    waves = yasa.sw_detect(microvolts, rate, hypno=hypnogram).summary()
    table = pd.DataFrame({"onset_s": waves["Start"], "duration_s": waves["Duration"]})
    table.round(3).to_csv(OUT, index=False)


if __name__ == "__main__":
    main()
