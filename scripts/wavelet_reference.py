"""Writes the wavelets' filter taps, and the values that the wavelet tests compare against.

Needs NumPy, SciPy, PyWavelets, AntroPy and NeuroKit2.
"""

import json
from pathlib import Path

import antropy
import neurokit2
import numpy as np
import pywt
from numpy.typing import NDArray
from scipy import stats

CRATE = Path(__file__).parent.parent / "crates/dormouse-signal"
NAMES = [
    "haar",
    *(f"{family}{order}" for family in ("db", "sym") for order in range(2, 11)),
    *(f"coif{order}" for order in range(1, 6)),
    *pywt.wavelist("bior"),
    *pywt.wavelist("rbio"),
    "dmey",
]
# One of each family.
CASES = [("bior2.2", 4), ("haar", 3), ("db4", 5), ("sym5", 2), ("coif2", 3), ("rbio3.1", 1), ("dmey", 5)]


def rounded(values: NDArray[np.float64]) -> list[float]:
    return [float(f"{value:.7g}") for value in values]


def filter_line(name: str) -> str:
    wavelet = pywt.Wavelet(name)
    taps = (" ".join(f"{tap:.12g}" for tap in bank) for bank in (wavelet.dec_lo, wavelet.dec_hi))
    return ";".join([name, *taps]) + "\n"


def complexities(x: NDArray[np.float64]) -> list[float]:
    return [
        neurokit2.fractal_sevcik(x)[0],
        antropy.katz_fd(x),
        antropy.petrosian_fd(x),
        antropy.higuchi_fd(x, kmax=10),
        np.log10(np.mean(x**2)),
        np.log10(np.mean(np.abs(x[1:-1] ** 2 - x[:-2] * x[2:]))),
        *antropy.hjorth_params(x),
        stats.kurtosis(x),
        stats.skew(x),
    ]


def main() -> None:
    (CRATE / "src/wavelet_filters.txt").write_text("".join(map(filter_line, NAMES)))

    noise = np.random.default_rng(2).normal(size=(2, 151))
    x = np.array(rounded(np.cumsum(noise[0]) + noise[1] ** 2))
    results: dict[str, object] = {
        "samples": list(x),
        "statistics": rounded(np.array([x.mean(), np.median(x), x.std(), stats.kurtosis(x), stats.skew(x)])),
        "complexities": rounded(np.array(complexities(x))),
        "transforms": [
            [name, [rounded(band) for band in pywt.wavedec(x, name, level=level)]] for name, level in CASES
        ],
    }
    lines = [f'"{name}": {json.dumps(value)}' for name, value in results.items()]
    (CRATE / "tests/wavelets.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
