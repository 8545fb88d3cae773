"""Time Dormouse on a simulated day and on ten, beside Somnus and YASA, and print the tables of docs/speed.md.

Usage: benchmark.py PATH/TO/dormouse [score] [human] [window] [events] [video]
Without a part it runs all. `score` needs somnus-eeg, `human` needs yasa and DORMOUSE_DATA, and `video` needs ffmpeg
and the example `stepping`, built as the program was.
It writes 3 GB to the temporary folder, and reads peak memory as Linux reports it.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

RUNS = 5
BATCH = 20

# It prints the time of its last night. After the first, Python's start, imports and compiling are paid for.
YASA = """
import sys, time, mne, yasa
for night in sys.argv[2:]:
    start = time.perf_counter()
    raw = mne.io.read_raw_edf(night, preload=True, verbose="error")
    yasa.SleepStaging(raw, eeg_name=raw.ch_names[0]).predict().hypno.to_csv(sys.argv[1])
print(time.perf_counter() - start)
"""


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


def run(*command: str | Path) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if status != 0:
            sys.exit(f"{command[0]} failed:\n{errors.read()}")
        return Run(seconds, usage.ru_maxrss * 1024 / 1e6, output.read())


def in_turns(commands: dict[str, list[str | Path]]) -> dict[str, list[Run]]:
    """Each command once to warm the caches, and then in turns, so that a busy moment costs all alike."""
    rounds = [{name: run(*command) for name, command in commands.items()} for _ in range(RUNS + 1)]
    return {name: [each[name] for each in rounds[1:]] for name in commands}


def print_runs(runs: dict[str, list[Run]]) -> None:
    medians = {name: statistics.median(each.seconds for each in own) for name, own in runs.items()}
    first = next(iter(medians.values()))
    print("| Work | Seconds | Times the first | Peak MB |\n|---|---|---|---|")
    for name, own in runs.items():
        print(
            f"| {name} | {medians[name]:.3f} | {medians[name] / first:.1f} | {max(each.megabytes for each in own):.0f} |"
        )
    print()


def simulated(dormouse: Path, folder: Path, days: int) -> Path:
    file = folder / f"{days}" / "mouse.edf"
    if not file.exists():
        file.parent.mkdir()
        channels = ["--rate", "500", "--channels", "eeg,cerebellar,emg"]
        run(dormouse, "simulate", "--hours", str(24 * days), *channels, "--out", file)
    return file


def score(dormouse: Path, folder: Path) -> None:
    day, ten, out = simulated(dormouse, folder, 1), simulated(dormouse, folder, 10), folder / "scores.csv"
    somnus = [sys.executable, "-m", "somnus.predict", "--eeg", "1", "--emg", "3"]
    commands: dict[str, list[str | Path]] = {
        "Dormouse, one day": [dormouse, "score", day, "--epoch", "4", "--out", out],
        "Somnus, one day": [*somnus, "--score", day, "--out", folder / "somnus.csv"],
        "Dormouse, ten days": [dormouse, "score", ten, "--epoch", "4", "--out", out],
    }
    print_runs(in_turns(commands))


def human(dormouse: Path, folder: Path) -> None:
    night = Path(os.environ["DORMOUSE_DATA"], "human-raw", "ucddb018.edf")
    batch = folder / "nights"
    batch.mkdir()
    for index in range(BATCH):
        shutil.copy(night, batch / f"{index}.edf")
    all_nights = run(dormouse, "score", batch, "--model", "human", "--out", folder / "scores")
    warm = run(sys.executable, "-c", YASA, folder / "yasa.csv", night, night, night)
    runs = {
        "Dormouse": [Run(all_nights.seconds / BATCH, all_nights.megabytes, "")],
        "YASA": [Run(float(warm.output), warm.megabytes, "")],
    }
    print_runs(runs)


def window(dormouse: Path, folder: Path) -> None:
    columns = []
    for days in [1, 10]:
        file = simulated(dormouse, folder, days)
        run(dormouse, "score", file)
        timed = run(dormouse, "benchmark-window", file)
        found = json.loads(timed.output)
        again = json.loads(run(dormouse, "benchmark-window", file).output)
        column = {
            "Traces on screen (s)": f"{found['traces_s']:.2f}",
            "Everything filled in (s)": f"{found['filled_s']:.1f}",
            "The same on reopening (s)": f"{again['filled_s']:.1f}",
            "Idle (s)": f"{found['idle_s']:.1f}",
        }
        for kind, frames in found["frame_ms"].items():
            column[f"Frame, {kind}: median, 99th percentile (ms)"] = (
                f"{frames['median']:.1f}, {frames['p99']:.1f}"
            )
        worst = max(zoom["frame_ms"]["p99"] for zoom in found["zooms"])
        column["99th percentile at the worst zoom (ms)"] = f"{worst:.1f}"
        column["From a key to the disk, at worst (s)"] = f"{found['key_to_disk_ms']['most'] / 1000:.2f}"
        column["Peak MB"] = f"{timed.megabytes:.0f}"
        columns.append(column)
    print("| The window | One day | Ten days |\n|---|---|---|")
    for name in columns[0]:
        print(f"| {name} | {columns[0][name]} | {columns[1][name]} |")


def events(dormouse: Path, folder: Path) -> None:
    day, out = simulated(dormouse, folder, 1), folder / "events.csv"
    run(dormouse, "score", day)
    commands: dict[str, list[str | Path]] = {
        f"{kind}, {species}": [dormouse, "events", day, "--kind", kind, "--species", species, "--out", out]
        for kind in ["spindles", "slow-waves"]
        for species in ["mouse", "human"]
    }
    print_runs(in_turns(commands))


def video(dormouse: Path, folder: Path) -> None:
    """An hour of H.264 at 1280 x 720 and 30 frames a second, with a key frame every 250 as x264 has it."""
    recording, minute = folder / "filmed.edf", folder / "minute.mov"
    run(dormouse, "simulate", "--hours", "1", "--out", recording)
    source = ["-f", "lavfi", "-i", "testsrc2=s=1280x720:r=30:d=60"]
    run("ffmpeg", *source, "-c:v", "libx264", "-preset", "veryfast", "-crf", "30", minute)
    run("ffmpeg", "-stream_loop", "59", "-i", minute, "-c", "copy", recording.with_suffix(".mp4"))
    for epoch_s in ["4", "30"]:
        print(f"Epochs of {epoch_s} s")
        print(run(dormouse.parent / "examples" / "stepping", recording, epoch_s).output)


def main() -> None:
    parts = {"score": score, "human": human, "window": window, "events": events, "video": video}
    with tempfile.TemporaryDirectory() as folder:
        os.environ["DORMOUSE_HOME"] = str(Path(folder, "data"))
        for name in sys.argv[2:] or parts:
            parts[name](Path(sys.argv[1]).resolve(), Path(folder))


if __name__ == "__main__":
    main()
