"""Write the small MATLAB files that the format tests read. Run it from the project's root."""

from pathlib import Path

import numpy as np
from scipy.io import savemat

FIXTURES = Path("crates/dormouse-formats/tests/fixtures")


def main() -> None:
    index = np.arange(1000)
    eeg = (index % 100 / 2).reshape(-1, 1)
    emg = (-(index % 100)).astype(np.int16).reshape(1, -1)
    labels = np.array([2, 3, 1, 4], dtype=np.uint8)
    savemat(FIXTURES / "mouse_EEG.mat", {"EEG": eeg}, do_compression=True)
    savemat(FIXTURES / "mouse_EMG.mat", {"EMG": emg})
    together = {"who": "mouse 1", "SR": 100.0, "EEG": eeg.astype(np.float32), "EMG": emg, "labels": labels}
    savemat(FIXTURES / "together.mat", together, do_compression=True)


if __name__ == "__main__":
    main()
