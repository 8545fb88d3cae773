"""Check that the tools which Dormouse's exports are for find the same stages in them.

Usage: check_exports.py DORMOUSE_BINARY, with DORMOUSE_DATA set. Needs pyedflib, mne, mne-bids, lunapi and
pandas 2, and accusleepy and visbrain, which can be installed without their dependencies.
"""

import csv
import importlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import distribution, version
from pathlib import Path
from types import ModuleType
from unittest.mock import MagicMock

import lunapi
import mne
import mne_bids
import numpy as np
import pyedflib
from accusleepy.fileio import load_labels

Bout = tuple[float, float, str]

PREFIX = "Sleep stage "
STAGES = {"W": "Wake", "N": "NREM", "R": "REM", "1": "N1", "2": "N2", "3": "N3", "?": "Unscored"}
MAX_RECORD_BYTES = 61_440
# Scores, and the recording to copy if there is one.
CASES = [
    ("mouse-raw/washu.scores.csv", "mouse-raw/washu.edf"),
    ("human-raw/ucddb018.scores.csv", "human-raw/ucddb018.edf"),
    ("scores/bids/sub-017_task-sleep_run-1_events.tsv", "edf/edfio/test_subsecond.edf"),
    ("scores/edfplus/SC4001EC-Hypnogram.edf", "edf/edfio/short_psg.bdf"),
    ("scores/edfplus/SC4001EC-Hypnogram.edf", None),
    ("scores/sirenia/345scores_LJ.txt", None),
]


@dataclass
class Case:
    binary: str
    scores: Path
    recording: Path | None
    folder: Path

    def convert(self, to: str, name: str) -> Path:
        command = [self.binary, "convert", str(self.scores), "--to", to, "--out", str(self.folder / name)]
        command += ["--recording", str(self.recording)] if self.recording else []
        subprocess.run(command, check=True, capture_output=True)
        return self.folder / name

    def rows(self, to: str) -> list[Bout]:
        with self.convert(to, f"{to}.csv").open(encoding="utf-8-sig") as file:
            rows = csv.DictReader(file)
            return [(float(row["onset_s"]), float(row["duration_s"]), row["stage"]) for row in rows]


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


def check_edf(case: Case) -> None:
    bouts = case.rows("bouts")
    alone = case.convert("edf", "alone.edf")
    content = alone.read_bytes()
    assert (len(content) - 512) / int(content[236:244]) <= MAX_RECORD_BYTES
    by_mne = {alone: mne.read_annotations(alone)}
    if case.recording:
        copy = case.convert("edf-copy", "copy" + case.recording.suffix)
        by_mne[copy] = mne.io.read_raw(copy, verbose="error").annotations
        check_samples(copy, case.recording)
    for path, found in by_mne.items():
        assert bouts_among(found.onset, found.duration, found.description) == bouts, f"MNE, {path.name}"
        with pyedflib.EdfReader(str(path)) as reader:
            assert bouts_among(*reader.readAnnotations()) == bouts, f"pyedflib, {path.name}"


def check_bids(case: Case, epochs: list[Bout]) -> None:
    found = mne_bids.events_file_to_annotation_kwargs(case.convert("bids", "a_events.tsv"), verbose="error")
    assert list(zip(found["onset"], found["duration"], found["description"], strict=True)) == epochs


def check_accusleepy(case: Case, epochs: list[Bout]) -> None:
    codes = {"REM": 1, "Wake": 2, "NREM": 3, "N1": 3, "N2": 3, "N3": 3}
    labels, _ = load_labels(str(case.convert("accusleepy", "labels.csv")))
    assert list(labels) == [codes.get(stage, -1) for _, _, stage in epochs]


def visbrain_reader() -> ModuleType:
    """Visbrain's module for hypnograms, without the rest of the package, which needs a display."""
    root = Path(str(distribution("visbrain").locate_file("visbrain")))
    for name in ["", ".io", ".utils", ".utils.sleep", ".utils.sleep.hypnoprocessing", ".utils.mesh"]:
        path = [str(root.joinpath(*name.split(".")))]
        sys.modules["visbrain" + name] = MagicMock(
            __path__=path, __spec__=MagicMock(), vispy_array=np.asarray
        )
    return importlib.import_module("visbrain.io.rw_hypno")


def check_visbrain(case: Case, epochs: list[Bout]) -> None:
    codes = {"Wake": 0, "N1": 1, "N2": 2, "N3": 3, "REM": 4}
    time = np.arange(0, epochs[-1][0] + epochs[-1][1], 5)
    hypnogram, _ = visbrain_reader().read_hypno(str(case.convert("visbrain", "hypnogram.txt")), time=time)
    middles = [int(hypnogram[int(onset + duration / 2) // 5]) for onset, duration, _ in epochs]
    assert middles == [codes.get(stage, -1) for _, _, stage in epochs]


def check_luna(case: Case, epochs: list[Bout]) -> None:
    names = {"Wake": "W", "N1": "N1", "N2": "N2", "N3": "N3", "REM": "R"}
    project = lunapi.proj(verbose=False)
    project.silence(True)
    night = project.inst(case.scores.stem)
    night.attach_edf(str(case.recording))
    night.attach_annot(str(case.convert("luna", "stages.eannot")))
    # Luna calls unscored epochs at either end "lights on".
    found = [stage.replace("L", "?") for stage in night.stages()["STAGE"]]
    assert found == [names.get(stage, "?") for _, _, stage in epochs]


def check(case: Case) -> list[str]:
    epochs = case.rows("csv")
    check_edf(case)
    check_bids(case, epochs)
    check_accusleepy(case, epochs)
    readers = ["pyedflib", "mne", "mne-bids", "accusleepy"]
    if any(stage == "N2" for _, _, stage in epochs):
        check_visbrain(case, epochs)
        readers.append("visbrain")
        if case.recording and case.recording.suffix == ".edf":
            check_luna(case, epochs)
            readers.append("lunapi")
    return readers


def main() -> None:
    data = Path(os.environ["DORMOUSE_DATA"])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        days = folder / "five days.csv"
        rows = (f"{bout * 40},40,{['Wake', 'NREM', 'REM'][bout % 3]}\n" for bout in range(10_800))
        days.write_text("onset_s,duration_s,stage\n" + "".join(rows))
        holes = folder / "a night with holes.csv"
        holes.write_text("onset_s,duration_s,stage\n0,600,Wake\n900,600,N2\n1500,30,Artifact\n1530,90,REM\n")
        night = Path(shutil.copy(data / "human-raw/ucddb018.edf", folder / "night 1.edf"))
        cases = [(data / scores, data / recording if recording else None) for scores, recording in CASES]
        for scores, recording in [*cases, (days, None), (holes, night)]:
            readers = check(Case(sys.argv[1], scores, recording, folder))
            print(f"{scores.name}: the same in", ", ".join(f"{name} {version(name)}" for name in readers))


if __name__ == "__main__":
    main()
