"""Check that pyedflib and MNE find the same bouts and samples in Dormouse's EDF+ exports.

Usage: check_edf_exports.py DORMOUSE_BINARY, with DORMOUSE_DATA set. Needs pyedflib and mne.
"""

import csv
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

import mne
import numpy as np
import pyedflib

Bout = tuple[float, float, str]

PREFIX = "Sleep stage "
STAGES = {"W": "Wake", "N": "NREM", "R": "REM", "1": "N1", "2": "N2", "3": "N3", "?": "Unscored"}
# Scores, and the recording to copy if there is one.
CASES = [
    ("mouse-raw/washu.scores.csv", "mouse-raw/washu.edf"),
    ("human-raw/ucddb018.scores.csv", "human-raw/ucddb018.edf"),
    ("scores/bids/sub-017_task-sleep_run-1_events.tsv", "edf/edfio/test_subsecond.edf"),
    ("scores/edfplus/SC4001EC-Hypnogram.edf", "edf/edfio/short_psg.bdf"),
    ("scores/edfplus/SC4001EC-Hypnogram.edf", None),
    ("scores/sirenia/345scores_LJ.txt", None),
]


def bouts_among(onsets: Iterable[float], durations: Iterable[float], texts: Iterable[str]) -> list[Bout]:
    return [
        (round(float(onset), 4), round(float(duration), 4), STAGES.get(name, name))
        for onset, duration, text in zip(onsets, durations, texts, strict=True)
        if (name := text.removeprefix(PREFIX)) != text
    ]


def check_samples(copy: Path, recording: Path) -> None:
    with pyedflib.EdfReader(str(copy)) as ours, pyedflib.EdfReader(str(recording)) as theirs:
        assert ours.getStartdatetime() == theirs.getStartdatetime()
        for channel in range(theirs.signals_in_file):
            assert np.array_equal(ours.readSignal(channel), theirs.readSignal(channel))


def check(binary: str, scores: Path, recording: Path | None, folder: Path) -> int:
    def convert(to: str, name: str) -> Path:
        command = [binary, "convert", str(scores), "--to", to, "--out", str(folder / name)]
        command += ["--recording", str(recording)] if recording else []
        subprocess.run(command, check=True, capture_output=True)
        return folder / name

    with convert("bouts", "bouts.csv").open(encoding="utf-8-sig") as file:
        bouts = [
            (float(row["onset_s"]), float(row["duration_s"]), row["stage"]) for row in csv.DictReader(file)
        ]
    alone = convert("edf", "alone.edf")
    by_mne = {alone: mne.read_annotations(alone)}
    if recording:
        copy = convert("edf-copy", "copy" + recording.suffix)
        by_mne[copy] = mne.io.read_raw(copy, verbose="error").annotations
        check_samples(copy, recording)
    for path, found in by_mne.items():
        assert bouts_among(found.onset, found.duration, found.description) == bouts, f"MNE, {path.name}"
        with pyedflib.EdfReader(str(path)) as reader:
            assert bouts_among(*reader.readAnnotations()) == bouts, f"pyedflib, {path.name}"
    return len(bouts)


def main() -> None:
    data = Path(os.environ["DORMOUSE_DATA"])
    for scores, recording in CASES:
        with tempfile.TemporaryDirectory() as folder:
            count = check(sys.argv[1], data / scores, data / recording if recording else None, Path(folder))
        print(f"{scores}: the same {count} bouts in pyedflib {version('pyedflib')} and MNE {version('mne')}")


if __name__ == "__main__":
    main()
