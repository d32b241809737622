"""Record what a release promises, in a folder named after it.

python tests/promise/record.py COMMIT
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
_INSIDE = """
import os; os.environ["UNCOUNTED_DATA"] = os.path.abspath("data")
import json, pathlib, estimators
from tests.promise import cases
assert pathlib.Path(estimators.__file__).is_relative_to(pathlib.Path.cwd()), estimators.__file__
pathlib.Path("records.json").write_text(json.dumps(cases.observed()))
"""


def record(commit):
    sys.path.insert(0, str(HERE.parents[1]))
    from tests.releases import unpack

    with tempfile.TemporaryDirectory() as folder:
        release = unpack(Path(folder), commit)
        shutil.copytree(HERE, release / "tests" / "promise", dirs_exist_ok=True)
        subprocess.run([sys.executable, "-c", _INSIDE], cwd=release, check=True)
        records = json.loads((release / "records.json").read_text())
    (HERE / commit).mkdir(exist_ok=True)
    for name, cases in records.items():
        lines = ",\n".join(f"{_json(case)}:\n  {_json(seen)}" for case, seen in cases.items())
        (HERE / commit / f"{name}.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


def _json(value):
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


if __name__ == "__main__":
    record(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
