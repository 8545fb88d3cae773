"""Write SciPy's spectra by stage of washu.edf, which the test of `dormouse psd` compares with.

Run from the project's root, with DORMOUSE_DATA set: python scripts/psd_reference.py
"""

import os
from pathlib import Path

import pandas as pd
import pyedflib
from scipy import signal, stats

OUT = Path("tests/analysis_washu_psd.csv")
EPOCH_S, WINDOW_S = 4, 2
# The lowest bins, and a spread of the rest up to the Nyquist frequency.
BINS = [0, 1, 2, 5, 14, 15, 30, 59, 120, 199, 200]


def main() -> None:
    folder = Path(os.environ["DORMOUSE_DATA"]) / "mouse-raw"
    stages = pd.read_csv(folder / "washu.scores.csv")["stage"].to_numpy()
    lines = ["channel,stage,freq_hz,psd,sem,epochs"]
    with pyedflib.EdfReader(str(folder / "washu.edf")) as edf:
        for index, label in enumerate(edf.getSignalLabels()):
            rate = round(edf.getSampleFrequency(index))
            epochs = edf.readSignal(index)[: len(stages) * EPOCH_S * rate].reshape(len(stages), -1)
            hz, density = signal.welch(epochs, rate, nperseg=WINDOW_S * rate)
            for stage in ("Wake", "NREM", "REM"):
                own = density[stages == stage]
                mean, sem = own.mean(axis=0), stats.sem(own)
                lines += [f"{label},{stage},{hz[b]:g},{mean[b]:.6e},{sem[b]:.6e},{len(own)}" for b in BINS]
    OUT.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
