import os
from pathlib import Path

import pytest
from hypothesis import settings

# There is a worker for each core already. Workers and the servers they start inherit these.
for _library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
    os.environ.setdefault(f"{_library}_THREADS", "1")

# Seeded, so that a run can be repeated, and with no deadline, so that no test is a timed one.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
# For scripts/test --quick.
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=8)
# For a wider search: scripts/test --hypothesis-profile=thorough
settings.register_profile(
    "thorough", derandomize=True, deadline=None, max_examples=2000, database=None
)


def pytest_collection_modifyitems(items):
    """Keep each file of browser tests on one worker, which starts a server and a browser once."""
    for item in items:
        if item.path.is_relative_to(Path(__file__).with_name("browser")):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.fixture(scope="session", autouse=True)
def _data_folder(tmp_path_factory):
    """Keep every test's classes out of the user's own data folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("UNCOUNTED_DATA", str(tmp_path_factory.mktemp("data")))
        yield
