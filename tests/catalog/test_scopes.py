"""What a viewer's dashboard holds, by the layout's `access.rows` and `access.columns`."""

import io

import pandas as pd
import pyarrow.parquet as pq
import pytest

from dashboard.catalog import load
from dashboard.catalog.scopes import seen_by, size_of
from dashboard.exports.code import records_as_code
from dashboard.exports.layout import layout_text, viewers_layout_text
from dashboard.exports.records import record_file
from dashboard.model.clauses import EVERYTHING
from dashboard.model.errors import UserError
from dashboard.page.board import Board

STAFF = pd.DataFrame(
    {
        "Id": range(1, 9),
        "Region": pd.Categorical(["North", "South", "East", "South"] * 2),
        "Manager": ["ann", "bo", "ann", "a.*", "bo", "ann", None, "7"],
        "Team": ["x", "x", "y", "y", "x", "x", "y", "y"],
        "Sales": [1, 2, 4, 8, 16, 32, 64, 128],
        "Age": [30, 41, 25, 52, 38, 29, 60, 45],
        "Salary": [910, 920, 930, 940, 950, 960, 970, 980],
    }
)
SOUTH = "access: {rows: [{where: {Region: South}}]}\n"
NO_SALARY = "access: {columns: {Salary: {groups: finance}}}\n"
TABLE = "views: {rows: {type: records}}\n"


@pytest.fixture
def opened(tmp_path):
    STAFF.to_parquet(tmp_path / "staff.parquet")
    (tmp_path / "teams.csv").write_text("Team,Site\nx,Oslo\ny,Rome\n")
    (tmp_path / "bands.csv").write_text("Salary,Band\n910,low\n920,low\n980,high\n")

    def opened(text, data=""):
        (tmp_path / "d.yaml").write_text(f"data: {{path: staff.parquet{data}}}\n{text}")
        return load(tmp_path / "d.yaml")

    return opened


def ids(dashboard):
    return dashboard.data.table.arrow["Id"].to_pylist()


def messages(dashboard):
    board = Board(dashboard)
    for view in board.views.values():
        view.resize(600, 300)
    found = [each.message for each in board.updates()]
    assert not [each["error"] for each in found if "error" in each]
    return str(found)


RULES = """
access:
  rows:
    - {groups: south, where: {Region: South}}
    - {groups: seniors, users: [eve], where: {Age: {min: 45}, Team: y}}
    - {groups: finance, where: all}
    - {groups: managers, where: {Manager: $user}}
    - {groups: staff, where: {Id: [$user, 1]}}
"""


@pytest.mark.parametrize(
    ("user", "groups", "query"),
    [
        ("zed", ["south"], "Region == 'South'"),
        ("eve", [], "Age >= 45 and Team == 'y'"),
        ("eve", ["south"], "Region == 'South' or (Age >= 45 and Team == 'y')"),
        ("zed", ["south", "finance"], "Id > 0"),
        ("ann", ["managers"], "Manager == 'ann'"),
        ("a.*", ["managers"], "Manager == 'a.*'"),
        ("Ann", ["managers"], "Id < 0"),
        ("$user", ["managers"], "Id < 0"),
        ("", ["managers"], "Id < 0"),
        ("7", ["staff"], "Id in [1, 7]"),
        ("07", ["staff"], "Id == 1"),
        ("7.0", ["staff"], "Id == 1"),
    ],
)
def test_a_viewer_gets_the_union_of_the_rules_that_name_them(opened, user, groups, query):
    whole = opened(RULES)
    mine, expected = seen_by(whole, user, groups), STAFF.query(query)
    assert ids(mine) == expected["Id"].tolist()
    assert size_of(whole, mine.scope) == expected.shape
    assert f"of {len(expected)} record" in messages(mine)


def test_with_no_rule_there_is_no_dashboard_even_for_an_editor(opened):
    whole = opened(RULES + "  editors: {users: ed}\n")
    assert whole.access.is_editor("ed", [])
    with pytest.raises(UserError, match="No rule"):
        seen_by(whole, "ed")


def test_rules_choose_among_those_who_may_open_it(opened):
    access = opened("access: {groups: a, editors: {users: ed}, rows: [{where: all}]}").access
    viewers = ("u", ["a"]), ("u", ["b"]), ("ed", []), (None, ["a"])
    assert [access.admits(*each) for each in viewers] == [True, False, True, False]
    assert not opened("access: {users: null, rows: [{where: all}]}").access.admits("u", [])
    assert not opened("access: {rows: [{groups: [], where: all}]}").access.admits("u", [])


def test_viewers_of_the_same_rules_have_one_scope(opened):
    scope_of = opened(RULES).access.scope_of
    assert scope_of("a", ["south"]) == scope_of("b", ["south", "other"])
    assert scope_of("a", ["managers"]) != scope_of("b", ["managers"])
    assert scope_of("a", ["managers"]).digest != scope_of("b", ["managers"]).digest
    assert scope_of("eve", ["south"]).covers(scope_of("a", ["south"]))
    assert not scope_of("a", ["south"]).covers(scope_of("eve", ["south"]))


@pytest.mark.parametrize(
    ("access", "words"),
    [
        ("rows: [{where: {Regoin: South}}]", 'Did you mean "Region"'),
        ("rows: [{where: {Age: {min: old}}}]", "does not suit"),
        ("rows: [{where: {Region: {min: 3}}}]", "has no range"),
        ("rows: [{where: {Age: {min: $user}}}]", "stands alone or in a list"),
        ("rows: [{where: {Region: null}}]", "is empty"),
        ("rows: [{where: {Age: {min: null}}}]", "is empty"),
        ("rows: [{where: {Age: {min: .nan}}}]", "does not suit"),
        ("rows: [{where: {Age: {}}}]", "say what to keep"),
        ("rows: [{where: {Age: {last: 2 days, until: now}}}]", "cannot follow the clock"),
        ("rows: [{where: {}}]", "give filters"),
        ("rows: [{groups: a}]", "needs `where`"),
        ("rows: [{group: a, where: all}]", 'no key "group"'),
        ("rows: []", "is empty"),
        ("groups: a, columns: null", "is empty"),
        ("columns: {Salray: {groups: a}}", 'Did you mean "Salary"'),
        ("columns: {Salary: null}", "names nobody"),
        ("columns: {Salary: [finance]}", "does not fit"),
    ],
)
def test_a_broken_rule_is_a_mistake_at_its_line(opened, access, words):
    with pytest.raises(UserError, match=rf"d.yaml:2: access\.(rows|columns).*{words}"):
        opened(f"access: {{{access}}}")


def test_a_repeated_key_cannot_replace_a_rule(opened):
    with pytest.raises(UserError, match="where"):
        opened("access: {rows: [{where: {Region: South}, where: all}]}")


def test_per_totals_the_viewers_rows_alone(opened):
    computed = "computed: {team: 'per(Team, sum(Sales))', part: Sales / team}\n"
    cells = seen_by(opened(SOUTH + TABLE + computed), "u").data.table.arrow
    south = STAFF.query("Region == 'South'")
    totals = south.groupby("Team")["Sales"].transform("sum")
    assert cells["team"].to_pylist() == totals.tolist()
    assert cells["part"].to_pylist() == (south["Sales"] / totals).tolist()


def test_retyped_text_means_what_it_means_in_the_whole_table(opened, tmp_path):
    days, prices = ["25/03/2024", "03/04/2024"] * 4, ["1,5", "1,234"] * 4
    STAFF.assign(Day=days, Price=prices).to_parquet(tmp_path / "staff.parquet")
    types = "dimensions: {Day: {type: datetime}, Price: {type: real}}\n"
    columns = Board(seen_by(opened(SOUTH + TABLE + types), "u")).viewer.columns
    day, price = columns["Day"], columns["Price"]
    assert (day.value(day.low), price.low) == (pd.Timestamp("2024-04-03"), 1.234)


def test_a_rule_may_rest_on_a_hidden_a_computed_or_a_looked_up_column(opened):
    mine = seen_by(
        opened("""
lookups: [{path: teams.csv, on: Team}]
computed: {rich: Salary > 930}
access:
  rows: [{where: {rich: true, Site: Oslo}}]
  columns: {Salary: {users: boss}, Site: {users: boss}}
"""),
        "u",
    )
    assert ids(mine) == STAFF.query("Salary > 930 and Team == 'x'")["Id"].tolist()
    assert list(mine.engine.columns) == ["Id", "Region", "Manager", "Team", "Sales", "Age"]


EVERY_USE = """
lookups: [{path: bands.csv, on: Salary}, {path: teams.csv, on: Team}]
computed: {Bonus: salary / 10, Twice: Bonus * 2, Peers: 'per(Salary, count())', Next: Age + 1}
measures: {Payroll: sum(Salary), Burden: Payroll / sum(Sales), sold: sum(Sales)}
dimensions: {Salary: {label: Wages}, Team: {order: ['y', x]}}
weight: Salary
color: Band
order: [Salary, Age]
controls: [Band, Region]
filters: {Salary: {min: 950}, Age: {min: 26}}
selection: {where: {Bonus: {min: 1}}}
clusters: {dimensions: [Salary, Age]}
play: {dimension: Salary}
views:
  lines: {type: parallel, axes: [Salary, Age, Twice, Sales]}
  dots: {type: scatter, x: Age, y: Salary, title: Wages by age}
  bars: {type: histogram, dimension: Region, measure: Burden, title: Wages by region}
  top: {type: histogram, dimension: Team, filters: {Salary: {min: 970}}, title: Top Wages}
  kept: {type: histogram, dimension: Site, measure: sold, title: Sold}
  rows: {type: records}
grid: [lines dots bars, top kept rows]
"""
HIDDEN = "Salary", "salary", "Bonus", "Twice", "Peers", "Band", "Payroll", "Burden", "Wages"


@pytest.mark.parametrize("rows", ["", ", rows: [{where: {Region: South}}]"])
def test_what_rests_on_a_hidden_column_goes_and_the_views_carry_on(opened, rows):
    access = f"access: {{columns: {{Salary: {{groups: finance}}}}{rows}}}"
    whole = opened(EVERY_USE + access, ", key: Salary, label: Salary")
    mine = seen_by(whole, "u")
    state = mine.state
    assert list(mine.engine.columns) == [*STAFF.columns[:-1], "Site", "Next"]
    assert list(state.views) == ["lines", "bars", "top", "kept", "rows"]
    assert state.views["lines"].settings["axes"] == ("Age", "Sales")
    assert state.views["kept"].settings["title"] == "Sold"
    assert (list(state.filters), state.controls, mine.key) == (["Age"], ("Region",), None)
    told = messages(mine) + viewers_layout_text(mine, state)
    assert [each for each in HIDDEN if each in told] == []
    assert seen_by(whole, "u", ["finance"]).state.views.keys() == whole.state.views.keys()


def test_a_function_is_not_taken_for_a_hidden_column_of_its_name(opened):
    text = "computed: {abs: Salary, far: abs(Age - 40)}\n" + NO_SALARY + TABLE
    assert "far" in seen_by(opened(text), "u").engine.columns


def test_values_keep_their_spelling_when_a_list_loses_an_item(opened):
    keep = "keep: [{where: {Salary: {min: 1}}}, {where: {Manager: [007, ann]}}]\n"
    (kept,) = seen_by(opened(NO_SALARY + TABLE + keep), "u").state.keep
    assert kept.values == ("007", "ann")


def test_with_no_view_left_there_is_a_first_dashboard(opened):
    views = "views: {pay: {type: histogram, dimension: Salary}}\ngrid: [pay]"
    mine = seen_by(opened(NO_SALARY + views), "u")
    assert mine.state.views
    assert "Salary" not in messages(mine)


def test_what_a_layout_leaves_out_is_chosen_from_the_cut(opened):
    told = messages(seen_by(opened(SOUTH), "u"))
    assert "South" in told
    assert [each for each in ("North", "East") if each in told] == []


def test_a_layout_that_names_other_rows_opens_without_a_word(opened):
    text = "filters: {Region: [North, South]}\nselection: {keys: [1, 2]}\n"
    mine = seen_by(opened(SOUTH + TABLE + text, ", key: Id"), "u")
    assert "4 of 4 records, 1 selected" in messages(mine)
    assert (mine.warnings, mine.losses) == ((), ())


def test_picks_by_row_hold_only_where_all_rows_are_seen(opened):
    picks = TABLE + "selection: {records: 1-2}\n"
    assert seen_by(opened(SOUTH + picks), "u").state.selection is None
    assert seen_by(opened(NO_SALARY + picks), "u").state.selection.ids == (0, 1)


def test_nothing_in_a_cut_leads_to_other_rows(opened):
    whole = opened(SOUTH + TABLE + "lookups: [{path: bands.csv, on: Salary}]")
    mine = seen_by(whole, "u")
    assert "930" in str(whole.warnings)
    assert (mine.warnings, mine.data_warnings, mine.parts) == ((), (), (mine.data,))
    assert mine.engine.retyped({}).size == 4
    file = record_file(mine.engine, EVERYTHING, "parquet", mine.engine.columns)
    content = b"".join(each.data for each in file.pieces())
    assert pq.read_table(io.BytesIO(content))["Region"].to_pylist() == ["South"] * 4
    assert mine.data.table.arrow["Region"].chunk(0).dictionary.to_pylist() == ["South"]
    with pytest.raises(UserError, match="part of this table"):
        records_as_code(Board(mine).viewer, mine, "sql", "active")


def test_other_rows_do_not_show_in_the_fingerprint(opened, tmp_path):
    before = seen_by(opened(SOUTH), "u")
    others = STAFF.iloc[:1].assign(Region="Abroad", Sales=-5)
    changed = pd.concat([others, STAFF], ignore_index=True).astype({"Region": "category"})
    changed.to_parquet(tmp_path / "staff.parquet")
    after = seen_by(opened(SOUTH), "u")
    assert (after.fingerprint, messages(after)) == (before.fingerprint, messages(before))


def test_the_owners_download_keeps_the_rules(opened, tmp_path):
    whole = opened(RULES + "    - {where: {Manager: 007}}\n  columns: {Age: {users: []}}\n")
    (tmp_path / "copy.yaml").write_text(layout_text(whole, whole.state))
    assert load(tmp_path / "copy.yaml").access == whole.access
    assert "007" in str(whole.warnings)
    assert "007" not in str(whole.viewers_warnings) + viewers_layout_text(whole, whole.state)
