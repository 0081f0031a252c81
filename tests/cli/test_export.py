"""`brushline export`, and files that are written whole or not at all."""

import os
import subprocess
import sys
from datetime import time

import pandas as pd
import pytest
from openpyxl import load_workbook

from dashboard.cli import main
from dashboard.exports.files import new_file
from dashboard.model.errors import UserError
from tests.support import ROOT

LAYOUT = """
data: {path: sales.csv}
dimensions: {shop: {type: text}, amount: {hidden: true}}
order: [amount, shop]
filters: {amount: {max: 5}}
selection: {where: {amount: {min: 0}}}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "sales.csv").write_text("shop,amount\n1,-2.25\n2,4.5\n3,9\n")
    (tmp_path / "sales.yaml").write_text(LAYOUT)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_layout_gives_the_records_and_types_but_not_the_order(folder):
    assert main(["export", "sales.yaml", "-o", "out.parquet"]) == 0
    found = pd.read_parquet("out.parquet").to_dict("list")
    assert list(found.items()) == [("shop", ["1", "2"]), ("amount", [-2.25, 4.5])]
    assert main(["export", "sales.yaml", "-o", "out.csv", "--selected"]) == 0
    assert (folder / "out.csv").read_text() == "shop,amount\n2,4.5\n"


def test_a_terminal_sees_progress(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["export", "sales.csv", "-o", "out.json"])
    assert "\r3 of 3 records (100%)" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("sales.csv -o out.txt", "End it with .csv"),
        ("sales.yaml -o sales.csv", "--force"),
        ("sales.csv -o nowhere/out.csv", "no folder nowhere"),
        ("sales.csv -o sales.csv --force --selected", "has no selection"),
    ],
)
def test_a_refusal_changes_no_file(folder, capsys, arguments, words):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(["export", *arguments.split()]) == 1
    assert words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_force_replaces_a_file(folder):
    (folder / "out.csv").write_text("old")
    assert main(["export", "sales.csv", "-o", "out.csv", "--force"]) == 0
    assert len(pd.read_csv("out.csv")) == 3


def test_a_file_that_appears_meanwhile_is_not_overwritten(folder):
    with pytest.raises(UserError, match="exists already"), new_file(folder / "out.csv"):
        (folder / "out.csv").write_text("theirs")
    assert (folder / "out.csv").read_text() == "theirs"


def test_a_whole_data_file_goes_out_as_its_dashboard_would_without_the_views(folder):
    (folder / "laps.csv").write_text("lap,time,share\n1,0:01:30,12%\n2,0:02:05,7.5%\n")
    (folder / "laps.yaml").write_text("data: {path: laps.csv}")
    script = (
        "import sys; from dashboard.cli import main;"
        "main(['export', 'laps.csv', '-o', 'bare.xlsx']);"
        "print({'panel', 'bokeh', 'holoviews'} & {*sys.modules})"
    )
    variables = {**os.environ, "PYTHONPATH": str(ROOT)}
    assert subprocess.check_output([sys.executable, "-c", script], env=variables) == b"set()\n"
    assert main(["export", "laps.yaml", "-o", "laid.xlsx"]) == 0
    bare, laid = (
        [(cell.value, cell.number_format) for row in load_workbook(name).active for cell in row]
        for name in ("bare.xlsx", "laid.xlsx")
    )
    assert bare == laid
    assert bare[4] == (time(0, 1, 30), "hh:mm:ss")
