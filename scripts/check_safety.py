"""Kill the real window during rapid scoring, and fill, lock and unplug its disk; then count what was kept.

Usage: xvfb-run check_safety.py PATH/TO/dormouse [FOLDER FOR SCREENSHOTS]
It needs Linux, xdotool, ImageMagick for the screenshots, and root to mount a small disk in memory.
"""

import contextlib
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

KILLS = 100
KEY_INTERVAL_S = 0.04
PROMISE_S = 1.0


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def scored_recording(folder: Path) -> Path:
    recording = folder / "mouse.edf"
    run(
        sys.argv[1], "simulate", "--hours", "12", "--rate", "100", "--channels", "eeg,emg", "--out", recording
    )
    run(sys.argv[1], "score", recording)
    return recording


def labelled(recording: Path) -> int:
    """Fails unless Dormouse itself can read the scoring file."""
    scoring = recording.with_suffix(".dormouse.json")
    run(sys.argv[1], "compare", scoring, scoring)
    return int(json.loads(scoring.read_text())["labelled"])


@contextlib.contextmanager
def window(recording: Path) -> Iterator[str]:
    """The window is never closed, only killed."""
    process = subprocess.Popen([sys.argv[1], recording])
    try:
        found = run(
            "xdotool", "search", "--sync", "--onlyvisible", "--pid", str(process.pid), "--name", "mouse.edf"
        )
        run("xdotool", "windowfocus", "--sync", found.strip())
        time.sleep(0.3)
        yield found.strip()
    finally:
        process.kill()
        process.wait()


def score_for(seconds: float) -> list[float]:
    """Labels one epoch after another, and returns when each key was sent."""
    end, sent = time.monotonic() + seconds, []
    while time.monotonic() < end:
        sent.append(time.monotonic())
        run("xdotool", "key", "--delay", "0", random.choice("wnr"))
        time.sleep(KEY_INTERVAL_S)
    return sent


def kills(folder: Path) -> None:
    recording, oldest_lost_s, keys = scored_recording(folder), 0.0, 0
    for _ in range(KILLS):
        before = labelled(recording)
        with window(recording):
            sent = score_for(random.uniform(0.5, 2.0))
            killed = time.monotonic()
        lost = sent[labelled(recording) - before :]
        oldest_lost_s, keys = max(oldest_lost_s, killed - lost[0] if lost else 0), keys + len(sent)
    print(f"{KILLS} kills in {keys} corrections: the oldest that was lost was {oldest_lost_s:.2f} s old")
    if oldest_lost_s > PROMISE_S:
        sys.exit("That is too old.")


def obstacle(name: str, recording: Path, place: Callable[[], object], lift: Callable[[], object]) -> None:
    before = labelled(recording)
    with window(recording) as identifier:
        place()
        keys = len(score_for(1.0))
        time.sleep(PROMISE_S)
        if len(sys.argv) > 2:
            run("import", "-window", identifier, Path(sys.argv[2], f"{name}.png"))
    lift()
    if labelled(recording) != before:
        sys.exit(f"{name}: the obstacle did not keep the work from its folder, so nothing was tested")
    with window(recording):
        keys += len(score_for(0.2))
        time.sleep(PROMISE_S)
    print(f"{name}: {labelled(recording) - before} of {keys} corrections are beside the recording again")
    if labelled(recording) - before != keys:
        sys.exit("Some were lost.")


def fill(file: Path) -> None:
    with contextlib.suppress(OSError), file.open("wb", buffering=0) as filler:
        while filler.write(bytes(4096)):
            pass


def obstacles(folder: Path) -> None:
    drive, drawer = folder / "drive", folder / "drawer"
    for mount_point in [drive, drawer]:
        mount_point.mkdir()
    # The disk stays mounted in the drawer, so that it keeps its files while it is unplugged.
    run("mount", "-t", "tmpfs", "-o", "size=32m", "none", drawer)
    try:
        run("mount", "--bind", drawer, drive)
        recording = scored_recording(drive)
        obstacle("full", recording, lambda: fill(drive / "filler"), (drive / "filler").unlink)
        obstacle(
            "read-only",
            recording,
            lambda: run("mount", "-o", "remount,bind,ro", drive),
            lambda: run("mount", "-o", "remount,bind,rw", drive),
        )
        obstacle(
            "vanished",
            recording,
            lambda: run("umount", "--lazy", drive),
            lambda: run("mount", "--bind", drawer, drive),
        )
    finally:
        subprocess.run(["umount", "--lazy", drive, drawer], check=False)


def main() -> None:
    os.environ.pop("WAYLAND_DISPLAY", None)
    for check in [obstacles, kills]:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["DORMOUSE_HOME"] = str(Path(folder, "data"))
            check(Path(folder))


if __name__ == "__main__":
    main()
