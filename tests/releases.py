"""Earlier releases, to compare with."""

import subprocess
import tarfile
from pathlib import Path

_ROOT = Path(__file__).parents[1]


def unpack(folder: Path, commit: str) -> Path:
    """A release's files, from this checkout's history."""
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "-o", archive, commit], cwd=_ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder / "release", filter="data")
    return folder / "release"
