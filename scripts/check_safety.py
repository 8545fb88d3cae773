"""Kill the real window during rapid scoring, and fill, lock, unplug and share its disk; then count what was kept.

Usage: xvfb-run check_safety.py PATH/TO/dormouse [FOLDER FOR SCREENSHOTS]
It needs Linux, xdotool, strace, ImageMagick for the screenshots, and root to mount a small disk in memory and to
be a second user.
"""

import contextlib
import json
import os
import random
import shutil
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


def shared_drive(folder: Path) -> None:
    recording, fixes = scored_recording(folder), folder / "fixes.csv"
    program = shutil.copy(sys.argv[1], folder)

    def correct(name: str, epochs: int, *under: str) -> None:
        fixes.write_text(f"onset_s,duration_s,stage\n0,{4 * epochs},REM\n")
        run(*under, program, "score", recording, "--corrections", fixes)
        if labelled(recording) != epochs:
            sys.exit(f"{name}: the corrections are not beside the recording")
        print(f"{name}: all {epochs} corrections are beside the recording")

    def failing(name: str, epochs: int, calls: str, how: str) -> None:
        log = folder / "calls"
        correct(name, epochs, "strace", "-f", f"-o{log}", f"-etrace={calls}", f"-einject={calls}:{how}")
        if "INJECTED" not in log.read_text():
            sys.exit(f"{name}: no call failed, so nothing was tested")

    failing("no flush", 10, "fsync,fdatasync", "error=EOPNOTSUPP")
    failing("a held file", 20, "rename,renameat,renameat2", "error=EACCES:when=1..3")
    # As the first release left it, the hidden folder is the first user's alone.
    folder.chmod(0o777)
    run("chmod", "-R", "go-w", folder / ".dormouse")
    second_user = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]
    correct("a second user", 338, *second_user, "env", f"DORMOUSE_HOME={folder / 'second'}")
    recording.with_suffix(".dormouse.json").write_text("damaged")
    run(program, "score", recording)
    print(f"after damage to the second user's file: {labelled(recording)} of 338 corrections")
    if labelled(recording) != 338:
        sys.exit("Some were lost.")


def main() -> None:
    os.environ.pop("WAYLAND_DISPLAY", None)
    for check in [shared_drive, obstacles, kills]:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["DORMOUSE_HOME"] = str(Path(folder, "data"))
            check(Path(folder))


if __name__ == "__main__":
    main()
