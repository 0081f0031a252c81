"""`export`, `render` and `check` with `--as` and `--groups`."""

import pandas as pd
import pytest

from dashboard.cli import main

SALES = pd.DataFrame(
    {
        "region": ["North", "South", "North", "West"],
        "manager": ["nora", "sam", "ned", "nora"],
        "sales": [1, 20, 300, 4000],
        "wage": [5, 6, 7, 8],
    }
)
LAYOUT = """
data: {path: sales.csv}
views: {bars: {type: histogram, dimension: region, measure: sum(sales)}}
access:
  rows:
    - {groups: [south], where: {region: South}}
    - {users: [nora, ned], where: {manager: $user}}
  columns:
    wage: {groups: [finance]}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    SALES.to_csv(tmp_path / "sales.csv", index=False)
    (tmp_path / "sales.yaml").write_text(LAYOUT)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("flags", "rows", "columns"),
    [
        ("", [0, 1, 2, 3], 4),
        ("--as nora", [0, 3], 3),
        ("--groups south", [1], 3),
        ("--as ned --groups south,finance", [1, 2], 4),
    ],
)
def test_an_export_holds_what_that_viewer_gets(flags, rows, columns):
    assert main(["export", "sales.yaml", "-o", "out.csv", *flags.split()]) == 0
    assert pd.read_csv("out.csv").equals(SALES.iloc[rows, :columns].reset_index(drop=True))


@pytest.mark.parametrize("output", [["--view", "bars", "-o", "a.svg"], ["-o", "a.html"]])
def test_a_picture_and_a_report_show_only_their_rows(folder, output):
    assert main(["render", "sales.yaml", *output, "--as", "nora"]) == 0
    text = (folder / output[-1]).read_text()
    assert [each in text for each in ("North", "West", "South")] == [True, True, False]


@pytest.mark.parametrize("flags", [["--as", "eve"], ["--as", ""], ["--groups", ""]])
def test_a_viewer_with_no_rule_gets_no_file(folder, capsys, flags):
    assert main(["export", "sales.yaml", "-o", "out.csv", *flags]) == 1
    assert "sales.yaml: No rule" in capsys.readouterr().err
    assert not (folder / "out.csv").exists()


def test_check_says_what_a_viewer_gets(capsys):
    assert main(["check", "sales.yaml", "--as", "nora"]) == 0
    assert "gets 2 records, with the columns region, manager, sales\n" in capsys.readouterr().out
    assert main(["check", "sales.yaml", "--as", "eve"]) == 1
    assert "sales: No rule" in capsys.readouterr().out
