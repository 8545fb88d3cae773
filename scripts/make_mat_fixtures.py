"""Write the small MATLAB and NumPy files that the format tests read. Run it from the project's root."""

from pathlib import Path

import hdf5storage
import numpy as np
from scipy.io import savemat

FIXTURES = Path("crates/dormouse-formats/tests/fixtures")


def save_7_3(name: str, variables: dict[str, object]) -> None:
    (FIXTURES / name).unlink(missing_ok=True)
    hdf5storage.savemat(str(FIXTURES / name), variables, appendmat=False, store_python_metadata=False)


def structs(fields: list[str], *rows: tuple[object, ...]) -> object:
    return np.array([list(rows)], dtype=[(field, object) for field in fields])


def write_named_channels() -> None:
    """The same two channels, with their names, rate and unit, in several layouts."""
    index = np.arange(1000)
    both = np.array([index % 100 / 2, -(index % 100)], dtype=np.float32)
    names = np.array(["EEG", "EMG"], dtype=object)
    rec = {"data": both.T, "fs": 100.0, "labels": names, "units": "uV", "spectrum": np.array([1j, 2])}
    save_7_3("struct-7.3.mat", {"rec": rec})
    channels = [(name, 100.0, "uV", values) for name, values in zip(names, both, strict=True)]
    save_7_3("struct-array-7.3.mat", {"signals": structs(["label", "fs", "unit", "data"], *channels)})
    when = "2019-01-02 09:30:00"
    np.savez_compressed(
        FIXTURES / "arrays.npz", data=both, fs=100, ch_names=list(names), unit="uV", start=when
    )
    cells = np.empty(2, dtype=object)
    cells[:] = list(both)
    units = np.array(["uV", "µV"], dtype=object)
    savemat(
        FIXTURES / "cells.mat",
        {"sig": cells, "names": names, "units": units, "Fs": 100.0},
        do_compression=True,
    )
    spike2: dict[str, object] = {"file": {"start": [2019.0, 1, 2, 9, 30, 0]}}
    for name, start, values in zip(names, [60.0, 62.0], both, strict=True):
        spike2[f"m_{name}"] = {
            "title": name,
            "interval": 0.01,
            "start": start,
            "units": "uV",
            "values": values,
        }
    times = 60 + np.arange(120) / 20
    spike2["m_Ch31"] = {"title": "Keyboard", "resolution": 1e-5, "times": times, "codes": np.ones((120, 4))}
    savemat(FIXTURES / "spike2.mat", spike2, do_compression=True)
    eeglab = {"nbchan": 2.0, "pnts": 1000.0, "trials": 1.0, "srate": 100.0}
    located = {**eeglab, "chanlocs": structs(["labels"], ("EEG",), ("EMG",))}
    save_7_3("eeglab-7.3.set", {**located, "data": both})
    events = structs(["type", "latency", "duration"], ("lights off", 101.0, 1.0), ("boundary", 501.0, 900.0))
    dataset = {"EEG": {**located, "data": "night.fdt", "event": events}}
    savemat(str(FIXTURES / "eeglab.set"), dataset, appendmat=False)


def main() -> None:
    index = np.arange(1000)
    eeg = (index % 100 / 2).reshape(-1, 1)
    emg = (-(index % 100)).astype(np.int16).reshape(1, -1)
    labels = np.array([2, 3, 1, 4], dtype=np.uint8)
    savemat(FIXTURES / "mouse_EEG.mat", {"EEG": eeg}, do_compression=True)
    savemat(FIXTURES / "mouse_EMG.mat", {"EMG": emg})
    together = {"who": "mouse 1", "SR": 100.0, "EEG": eeg.astype(np.float32), "EMG": emg, "labels": labels}
    savemat(FIXTURES / "together.mat", together, do_compression=True)
    write_named_channels()


if __name__ == "__main__":
    main()
