import shutil
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from tests import servers
from tests.browser.actions import answer


def test_the_wheel_has_two_packages_and_nothing_else(wheel):
    top = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {name for name in top if not name.endswith(".dist-info")} == {"estimators", "uncounted"}


@pytest.mark.parametrize(
    ("scheme", "colour"), [("light", "rgb(11, 20, 28)"), ("dark", "rgb(230, 237, 243)")]
)
def test_the_installed_dashboard_has_its_theme(site, visit, scheme, colour):
    expect(visit(site, scheme=scheme).get_by_role("heading", level=1)).to_have_css("color", colour)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_it_installs_from_a_git_url(tmp_path, visit):
    # A repository of the files as they are now, committed or not.
    repository = tmp_path / "repository"
    shutil.copytree(
        servers.ROOT,
        repository,
        ignore=shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__"),
    )
    identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    for step in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        servers.run("git", *step, cwd=repository)
    command = servers.install(f"git+{repository.as_uri()}", tmp_path / "environment")
    with servers.serving(command, "--port", cwd=tmp_path) as address:
        expect(answer(visit(f"{address}/recapture"))).to_contain_text("About 85 tigers")


def test_streamlit_runs_it_from_a_checkout(visit):
    streamlit = [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        "app.py",
        "--server.address",
        "127.0.0.1",
    ]
    with servers.serving(*streamlit, "--server.port", cwd=servers.ROOT) as address:
        page = visit(address)
        page.get_by_test_id("stMain").get_by_role("link", name="how tigers are counted").click()
        expect(answer(page)).to_contain_text("55 to 184")
