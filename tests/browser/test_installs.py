"""The ways to install and start SIR Lab, each from a copy of the project and with no network."""

import json
import os
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.serving import ROOT, serving

pytestmark = pytest.mark.slow

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]
SHIPPED = [
    "sir_core",
    "sir_ui",
    "pages",
    ".streamlit",
    "pyproject.toml",
    "README.md",
    "LICENSE",
    ".gitignore",
]
# Root may write anywhere, unless it gives that right up.
AS_A_USER = (
    ["setpriv", "--bounding-set=-dac_override"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
)


@pytest.fixture(autouse=True)
def no_checkout_on_the_path(monkeypatch):
    """A developer's PYTHONPATH would put their checkout in front of the install."""
    monkeypatch.delenv("PYTHONPATH", raising=False)


def run(*words, **options):
    return subprocess.run(
        [str(word) for word in words], check=True, text=True, stdout=subprocess.PIPE, **options
    ).stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    for name in SHIPPED:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, folder)
    git = [
        "git",
        "-C",
        folder,
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "-c",
        "commit.gpgsign=false",
    ]
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        run(*git, *words)
    return folder


def install(requirement, folder):
    """An environment that borrows our dependencies, not the checkout. Returns `sirlab` and its packages."""
    venv.create(folder, symlinks=True)
    python = folder / "bin" / "python"
    packages = Path(run(python, "-c", "import site; print(site.getsitepackages()[0])").strip())
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    run(python, *PIP[1:], "install", *OFFLINE, "--ignore-installed", requirement)
    assert run(python, "-c", "import sir_ui; print(sir_ui.__file__)", cwd=folder).startswith(str(packages))
    return folder / "bin" / "sirlab", packages


def assert_fit_opens_first_in_our_theme(visit, server):
    page = visit("/fit", on=server)
    expect(page.get_by_role("heading", level=1)).to_contain_text("New York")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    expect(page.get_by_role("button", name="Share")).to_be_visible()
    expect(page.get_by_test_id("stApp")).to_have_css("color", "rgb(27, 36, 48)")
    return page


def test_a_wheel_serves_from_a_read_only_folder_with_no_home(repository, tmp_path, visit):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, repository)
    sirlab, packages = install(next(tmp_path.glob("*.whl")), tmp_path / "env")
    run("chmod", "-R", "a-w", packages)
    try:
        assert subprocess.run(
            [*AS_A_USER, "touch", packages / "sir_core" / "x"], capture_output=True
        ).returncode
        nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "SIRLAB_CACHE"], str(packages))
        with serving(
            [*AS_A_USER, sirlab, "serve", "--port"], cwd=packages / "sir_core" / "studies", **nowhere
        ) as server:
            page = assert_fit_opens_first_in_our_theme(visit, server)
            page.get_by_role("link", name="Learn").click()
            expect(page.get_by_role("slider").first).to_be_visible()
    finally:
        run("chmod", "-R", "u+w", packages)


def test_a_git_install_runs_from_any_folder(repository, tmp_path, visit):
    sirlab, packages = install(f"git+{repository.as_uri()}", tmp_path / "env")
    for compiled in ROOT.glob("sir_core/**/__pycache__/*.nb[ci]"):  # spares compiling the kernels again
        (target := packages / compiled.relative_to(ROOT)).parent.mkdir(exist_ok=True)
        shutil.copy(compiled, target)
    assert round(json.loads(run(sirlab, "simulate", "--json", cwd=tmp_path))["peak"]["day"], 2) == 120.89
    with serving([sirlab, "--port"], cwd=tmp_path) as server:
        assert_fit_opens_first_in_our_theme(visit, server)


def test_streamlit_run_serves_fit_as_the_first_link(visit):
    command = [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        "app.py",
        "--server.address=127.0.0.1",
        "--server.port",
    ]
    with serving(command) as server:
        assert_fit_opens_first_in_our_theme(visit, server)
