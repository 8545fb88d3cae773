"""Put into target/rigs what the real-data tests of the rigs' formats need besides DORMOUSE_DATA.

That is the test recordings in the source archives of two packages, and washu.edf as a MATLAB 7.3 struct.
Run it from the project's root.
"""

import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import edfio
import hdf5storage
import numpy as np

FOLDER = Path("target/rigs")
# Each with a path that it brings.
PACKAGES = {
    "pypvfs==1.0.7": "tests/video.pvfs",
    "open-ephys-python-tools==1.0.1": "tests/data/v0.6.7_Binary",
}


def fetch(requirement: str) -> None:
    with tempfile.TemporaryDirectory() as downloads:
        name = requirement.split("==")[0]
        options = ["--quiet", "--no-deps", "--no-binary", name, "--dest", downloads]
        subprocess.run([sys.executable, "-m", "pip", "download", *options, requirement], check=True)
        with tarfile.open(next(Path(downloads).iterdir())) as archive:
            for member in archive:
                path = Path(*Path(member.name).parts[1:])
                content = archive.extractfile(member) if member.isfile() else None
                if content and path.parts[0] == "tests" and ".." not in path.parts and path.suffix != ".py":
                    (FOLDER / path).parent.mkdir(parents=True, exist_ok=True)
                    (FOLDER / path).write_bytes(content.read())


def write_washu() -> None:
    edf = edfio.read_edf(Path(os.environ["DORMOUSE_DATA"]) / "mouse-raw/washu.edf")
    struct = {signal.label: np.array(signal.data).reshape(-1, 1) for signal in edf.signals}
    path = FOLDER / "washu.mat"
    path.unlink(missing_ok=True)
    variables = {"mouse": {**struct, "fs": edf.signals[0].sampling_frequency}}
    hdf5storage.savemat(str(path), variables, store_python_metadata=False)


def main() -> None:
    for requirement, path in PACKAGES.items():
        if not (FOLDER / path).exists():
            fetch(requirement)
    write_washu()


if __name__ == "__main__":
    main()
