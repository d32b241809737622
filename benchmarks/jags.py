"""Running JAGS, an optional peer (`apt-get install jags`)."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray


def sample(
    model: str,
    data: Mapping[str, ArrayLike],
    start: Mapping[str, ArrayLike],
    *,
    watch: str,
    warm_up: int,
    draws: int,
    seed: int,
) -> tuple[NDArray[np.float64], float]:
    """A row of draws for each element of `watch`, and the seconds taken.

    Those include starting up and writing the draws to a file, but not reading them back.
    """
    if not shutil.which("jags"):
        sys.exit("This benchmark needs JAGS on the path.")
    script = (
        'model in "model"\ndata in "data"\ncompile\nparameters in "start"\ninitialize\n'
        f"update {warm_up}\nmonitor {watch}\nupdate {draws}\ncoda {watch}"
    )
    seeded = f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {seed}\n{_dump(start)}'
    with tempfile.TemporaryDirectory() as folder:
        files = {"model": model, "data": _dump(data), "start": seeded, "script": script}
        for name, text in files.items():
            Path(folder, name).write_text(f"{text}\n")
        began = time.perf_counter()
        subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
        seconds = time.perf_counter() - began
        return np.loadtxt(Path(folder, "CODAchain1.txt"), usecols=1).reshape(-1, draws), seconds


def _dump(values: Mapping[str, ArrayLike]) -> str:
    lines = []
    for name, value in values.items():
        array = np.asarray(value)
        text = f"c({', '.join(map(str, array.ravel(order='F')))})"
        if array.ndim > 1:
            text = f"structure({text}, .Dim = c{array.shape})"
        lines.append(f"{name} <- {text}")
    return "\n".join(lines)
