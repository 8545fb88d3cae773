"""Time Dormouse on an hour and on ten hours of 16 channels at 30 kHz, and print the table of docs/rigs.md.

Usage: benchmark_rigs.py PATH/TO/dormouse
The recordings are Open Ephys binary files that are sparse: only their first minute takes room on the disk, and
the rest reads as zeros. Filtering zeros is as much work as filtering a signal, but the disk's speed is left out.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from benchmark import run

RATE_HZ = 30_000
CHANNELS = 16
ROLES = ["--channel", "eeg=CH1", "--channel", "emg=CH2"]


def write_recording(folder: Path, hours: int) -> Path:
    channels = [{"channel_name": f"CH{number + 1}", "bit_volts": 0.195} for number in range(CHANNELS)]
    stream = {"folder_name": "board/", "sample_rate": RATE_HZ, "channels": channels}
    samples = folder / "continuous/board/continuous.dat"
    samples.parent.mkdir(parents=True)
    np.random.default_rng(1).integers(-500, 500, (60 * RATE_HZ, CHANNELS), dtype=np.int16).tofile(samples)
    os.truncate(samples, hours * 3600 * RATE_HZ * CHANNELS * 2)
    (folder / "structure.oebin").write_text(json.dumps({"continuous": [stream]}))
    return folder / "structure.oebin"


def processor_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def main() -> None:
    print("| Hours | GB | Seconds | Processor seconds | Peak MB |\n|---|---|---|---|---|")
    for hours in (1, 10):
        with tempfile.TemporaryDirectory() as name:
            recording = write_recording(Path(name), hours)
            before = processor_seconds()
            scored = run(sys.argv[1], "score", recording, *ROLES, "--out", Path(name) / "scores.csv")
            gigabytes = hours * 3600 * RATE_HZ * CHANNELS * 2 / 1e9
            times = f"{scored.seconds:.1f} | {processor_seconds() - before:.1f}"
            print(f"| {hours} | {gigabytes:.1f} | {times} | {scored.megabytes:.0f} |")


if __name__ == "__main__":
    main()
