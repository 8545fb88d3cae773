"""Writes the SciPy values that the tests of dormouse-signal compare against. Needs NumPy and SciPy."""

import json
from pathlib import Path

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import signal

RATE_HZ = 200.0
TARGET = Path(__file__).parent.parent / "crates/dormouse-signal/tests/scipy.json"


def rounded(values: ArrayLike) -> list[float]:
    return [float(f"{value:.7g}") for value in np.asarray(values)]


def main() -> None:
    time_s = np.arange(700) / RATE_HZ
    noise = np.random.default_rng(1).normal(size=time_s.size)
    samples = rounded(
        40 + 30 * np.sin(2 * np.pi * 7 * time_s) + 10 * np.sin(2 * np.pi * 50 * time_s) + 8 * noise
    )

    high_pass = signal.butter(2, 0.5, "highpass", fs=RATE_HZ, output="sos")
    low_pass = signal.butter(4, 30, "lowpass", fs=RATE_HZ, output="sos")
    notch = signal.tf2sos(*signal.iirnotch(50, 30, fs=RATE_HZ))
    results = {
        "samples": samples,
        "high_pass": signal.sosfiltfilt(high_pass, samples),
        "low_pass": signal.sosfiltfilt(low_pass, samples),
        "notch": signal.sosfiltfilt(notch, samples),
        "cascade": signal.sosfiltfilt(np.vstack([high_pass, low_pass, notch]), samples),
        "welch_hann_200": signal.welch(np.array(samples), RATE_HZ, "hann", 200)[1],
        "welch_hann_125": signal.welch(np.array(samples), RATE_HZ, "hann", 125)[1],
        "welch_hamming_median_200": signal.welch(
            np.array(samples), RATE_HZ, "hamming", 200, average="median"
        )[1],
    }
    lines = [f'"{name}": {json.dumps(rounded(values))}' for name, values in results.items()]
    TARGET.write_text("{\n" + ",\n".join([f'"scipy": "{scipy.__version__}"', *lines]) + "\n}\n")


if __name__ == "__main__":
    main()
