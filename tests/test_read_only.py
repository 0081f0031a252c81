"""An install that cannot be written to, run by a user whose home cannot be either."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

from dashboard.cli import main, serve
from tests.deployment import BRUSHLINE, get, serving, until
from tests.support import CARS

pytestmark = pytest.mark.slow

EXPLORE = """
import os, sys, numba
before = numba.jit, numba.config.CACHE_DIR
from dashboard import Explorer
explorer = Explorer(sys.argv[1], {"filters": {"mpg": {"min": 30}}})
print(len(explorer.active()))
assert (numba.jit, numba.config.CACHE_DIR) == before
assert "NUMBA_CACHE_DIR" not in os.environ
"""


@pytest.fixture(scope="module")
def install(tmp_path_factory):
    """Root may write anywhere, so a file stands wherever a folder would have to be made."""
    site = tmp_path_factory.mktemp("site")
    for package in "dashboard", "datashader":
        source = Path(find_spec(package).origin).parent
        unwanted = shutil.ignore_patterns("__pycache__", "tests", "examples")
        shutil.copytree(source, site / package, ignore=unwanted)
    for folder, _, _ in os.walk(site):
        Path(folder, "__pycache__").touch()
    (site / "home").touch()
    return site


@pytest.fixture
def read_only(install, monkeypatch):
    monkeypatch.chdir(install)
    monkeypatch.setenv("HOME", str(install / "home"))
    for name in "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "XDG_DATA_HOME", "BRUSHLINE_STATE":
        monkeypatch.delenv(name, raising=False)


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done


def test_an_explorer_works_with_one_line_of_advice_and_leaves_numba_as_it_was(read_only):
    done = run(sys.executable, "-c", EXPLORE, CARS)
    assert int(done.stdout) == (pd.read_csv(CARS).mpg >= 30).sum()
    [advice] = done.stderr.splitlines()
    assert "set NUMBA_CACHE_DIR" in advice


def test_following_the_advice_keeps_the_compiled_code(read_only, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "compiled"))
    pd.concat([pd.read_csv(CARS)] * 30).to_csv(many := tmp_path / "cars.csv")  # enough to compile
    (layout := tmp_path / "a.yaml").write_text(
        f"data: {{path: {many}}}\nfilters: {{mpg: {{min: 30}}}}\nviews: {{a: {{type: records}}}}"
    )
    done = run(*BRUSHLINE, "export", layout, "-o", tmp_path / "thrifty.csv")
    assert "NUMBA_CACHE_DIR" not in done.stderr
    assert list(tmp_path.glob("compiled/engine_*/*.nbc"))


def test_the_server_starts_and_says_what_it_cannot_keep(read_only, tmp_path):
    with serving(log := tmp_path / "log", CARS) as (_, port):
        until(lambda: "is serving" in log.read_text())
        assert get(port, "/d/cars").status == 200
    said = log.read_text()
    assert said.count("NUMBA_CACHE_DIR") == said.count("give --state") == 1
    assert "Traceback" not in said


def test_a_team_is_not_served_without_a_place_for_its_saved_views(monkeypatch, capsys):
    monkeypatch.delenv("BRUSHLINE_STATE")
    monkeypatch.setattr(serve, "user_data_path", lambda *_, **__: CARS / "state")
    assert main(["serve", str(CARS), "--proxy", "127.0.0.1", "--user-header", "X-User"]) == 1
    assert "Choose another --state" in capsys.readouterr().err
