"""What a layout file means, and what is said of its mistakes."""

from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest

from dashboard.catalog import dashboard_of, load
from dashboard.catalog.catalog import Catalog
from dashboard.engine.questions.records import Count
from dashboard.model.dimension import Dimension
from dashboard.model.errors import UserError
from dashboard.sources import ReadOptions, table_from_arrow

ROOT = Path(__file__).resolve().parents[2]
AWKWARD = ROOT / "tests" / "data" / "awkward.csv"


@pytest.fixture
def opened(tmp_path, monkeypatch):
    """Loads text as `a.yaml`, whose first line names the awkward file unless `data` is given."""
    monkeypatch.chdir(tmp_path)

    def open_layout(text, data=f"data: {{path: '{AWKWARD}'}}\n"):
        Path("a.yaml").write_text(data + text, encoding="utf-8")
        return load(Path("a.yaml"))

    return open_layout


def mistakes(opened, text, **data):
    with pytest.raises(UserError) as raised:
        opened(text, **data)
    return str(raised.value).splitlines()


def active(dashboard):
    return dashboard.engine.ask(Count(dashboard.state.active))


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ("country: {in: [NO, NA]}", 2),
        ("country: [ZA, NO]", 3),
        ("country: ZA", 2),
        ("postcode: {in: [01234, 00501]}", 2),
        ("id: {in: [9007199254740993]}", 1),
        ("score: {min: 0}", 3),
        ("score: {max: -.inf}", 1),
        ("score: {min: 0, max: 8}", 2),
        ("score: {min: 0, max: 8, missing: true}", 4),
        ("score: [{max: 0}, {min: 8}, {missing: true}]", 6),
        ("score: {missing: false}", 5),
        ("group: {missing: false}", 6),
        ("rate: {max: 1e-3}", 3),
        ("ok: {in: [false]}", 2),
        ("seen: {max: 2024-03-31T01:30:00Z}", 2),
        ("SCORE: {missing: true}", 2),
    ],
)
def test_each_form_of_filter_keeps_its_records(opened, written, kept):
    dashboard = opened(f"filters:\n  {written}\n")
    assert active(dashboard) == kept
    assert not [each for each in dashboard.warnings if "a.yaml" in each]


def test_an_absent_category_is_a_warning_and_keeps_nothing(opened):
    dashboard = opened("filters: {group: [Nort]}")
    assert active(dashboard) == 0
    assert dashboard.warnings[-1] == (
        'a.yaml:2: filters.group[0]: no record has "Nort". Did you mean "North"?'
    )


def test_a_layout_sets_the_state(opened):
    state = opened(
        "title: 1.50\n"
        "dimensions:\n"
        "  rate: {label: Rate, unit: Hz, scale: log, range: [null, 10]}\n"
        "  seen: {range: [2024-04-01T00:00Z, null], hidden: true}\n"
        "color: {by: Group}\n"
        "options: {selected_color: '#1F6FEB', parallel: {title: Lines}}\n"
        "views:\n"
        "  a: {type: parallel, axes: [size, rate]}\n"
        "  b: {type: scatter, y: size}\n"
        "grid: [a a, [b, .]]\n"
    ).state
    assert (state.title, state.color.by) == ("1.50", "group")
    assert state.dimensions["rate"] == Dimension("Rate", "Hz", scale="log", range=(None, 10))
    assert state.dimensions["seen"].range == (datetime(2024, 4, 1, tzinfo=UTC), None)
    assert state.options == {"selected_color": "#1f6feb", "parallel": {"title": "Lines"}}
    assert state.views["a"].settings["axes"] == ("size", "rate")
    assert state.views["b"].settings["y"] == "size"
    assert state.views["b"].settings["x"] not in ("size", "seen", "id")
    assert state.grid == (("a", "a"), ("b", "."))


def test_an_option_is_not_overridden_by_a_suggestion(opened):
    state = opened("options: {parallel: {axes: [lat, lon]}}").state
    assert "axes" not in state.views["parallel"].settings


def test_every_mistake_is_reported_in_one_run(opened):
    found = mistakes(
        opened,
        "version: 3\n"
        "titel: x\n"
        "dimensions:\n"
        "  scor: {}\n"
        "  rate: {hidden: yes, scale: logg}\n"
        "filters:\n"
        "  size: {min: many}\n"
        "  size: {max: 1}\n"
        "  lat: [30, 120]\n"
        "  lon: {min: 9, max: 1}\n"
        "views:\n"
        "  a: {type: paralel}\n"
        "  b:\n"
        "    type: parallel\n"
        "    axes:\n"
        "      - sise\n"
        "      - name\n"
        "    selected_color: #ff0000\n"
        "  c: {type: records}\n"
        "grid:\n"
        "  - a b\n"
        "  - b bb\n",
    )
    expected = [
        "2: version: 3 is newer than this Brushline reads (2).",
        '3: titel: no key "titel". Did you mean "title"?',
        '5: dimensions.scor: no column "scor". Did you mean "score"?',
        '6: dimensions.rate.hidden: "yes" does not fit. Give true or false.',
        '6: dimensions.rate.scale: no scale "logg". Did you mean "log"?',
        '8: filters.size.min: "many" does not suit the integer column "size".',
        "9: filters.size: duplicate key, first on line 8.",
        "10: filters.lat: say what to keep",
        "11: filters.lon: 9 is above 1.",
        '13: views.a.type: no view type "paralel". Did you mean "parallel"?',
        '17: views.b.axes[0]: no column "sise". Did you mean "size"?',
        '18: views.b.axes[1]: "name" is a column of type text.',
        "19: views.b.selected_color: is empty. Put a colour in quotes",
        '21: grid: the view "c" has no place.',
        '23: grid[1]: the area of "b" is not a rectangle.',
        '23: grid[1]: no view "bb". Did you mean "b"?',
    ]
    for line, start in zip(found, expected, strict=True):
        assert line.startswith(f"a.yaml:{start}")


def test_unreadable_data_does_not_hide_other_mistakes(opened):
    found = mistakes(opened, "views: {a: {type: scatter, x: p, sise: q}}", data="data: {path: n}\n")
    assert found[0].startswith("a.yaml:1: data.path: n: no such file.")
    assert found[1:] == ['a.yaml:2: views.a.sise: no setting "sise". Did you mean "size"?']


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "1: the layout is empty"),
        ("- a\n", "1: this is not a layout"),
        ("title: a\n", "1: data.path: is required"),
        ("title: a\nviews: {a: [\n", "3: not valid YAML"),
        ("a: 1\nb: \x01\n", "2: holds a control character"),
        ("data: {path: x, skip_rows: two}", '1: data.skip_rows: "two" does not fit'),
        ("data: {path: x, timezone: Mars}", '1: data: timezone: "Mars" is not known'),
        ("title: !!python/name:os.getcwd ''", '1: title: the tag "!!python/name:os.getcwd"'),
        ("a: &a [*a]", "1: a: too large"),
        ("a: " + "[" * 600 + "]" * 600, "deep"),
        (
            "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(25)),
            "too large",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_text_that_is_no_layout_is_refused(opened, text, said):
    assert said in "\n".join(mistakes(opened, text, data=""))


def test_reader_options_and_units_come_through(opened):
    Path("t.csv").write_text("a;b;c\n1;5%;7\n2;6%;-9\n")
    data = "data: {path: t.csv, missing: [-9], text_columns: a, strip_symbols: true}\n"
    dashboard = opened("", data=data)
    assert dashboard.engine.columns["c"].missing == 1
    assert dashboard.engine.columns["a"].type in ("category", "text")
    assert dashboard.state.dimension("b").unit == "%"
    assert opened("dimensions: {b: {unit: pp}}", data=data).state.dimension("b").unit == "pp"
    assert load(Path("a.yaml"), ReadOptions(missing=("x",))).engine.columns["c"].missing == 0


def test_a_data_file_gets_a_whole_dashboard():
    state = load(ROOT / "data" / "cars.csv").state
    assert (state.title, state.label) == ("Cars", "name")
    assert [tuple(dict.fromkeys(row)) for row in state.grid] == [
        ("numbers", "trend", "box"),
        ("parallel", "scatter"),
        ("histogram", "records"),
    ]


@pytest.mark.parametrize(
    ("columns", "views"),
    [
        ({"a": [1.5], "b": [2.5]}, ["numbers", "records"]),
        ({"a": [1.5, 2.5]}, ["numbers", "records"]),
        ({"a": [f"word {n}" for n in range(99)]}, ["records"]),
        ({"a": [1.5, 2.5, 0], "b": list("xyx")}, ["numbers", "parallel", "histogram", "records"]),
    ],
)
def test_views_that_the_columns_cannot_feed_are_left_out(columns, views):
    assert list(dashboard_of(table_from_arrow(pa.table(columns)), {}).state.views) == views


def test_mistakes_in_plain_data_name_their_keys():
    with pytest.raises(UserError, match=r'^color\.by: no column "b"'):
        dashboard_of(table_from_arrow(pa.table({"a": [1]})), {"color": {"by": "b"}})


def served(folder):
    catalog = Catalog([folder])
    catalog.refresh()
    assert not catalog.problems
    return catalog.dashboards


def test_layouts_of_one_file_share_its_table(tmp_path):
    for name in ("one.yaml", "one.yml"):
        (tmp_path / name).write_text(f"data: {{path: '{AWKWARD}'}}")
    dashboards = served(tmp_path)
    assert list(dashboards) == ["one", "one-2"]
    assert dashboards["one"].engine is dashboards["one-2"].engine


def test_the_demos_load():
    demos = served(ROOT / "layouts")
    assert {name: active(each) for name, each in demos.items()} == {
        "airport": (
            pd.read_parquet(ROOT / "data" / "flights.parquet").time_hour.dt.day_of_year > 365 - 28
        ).sum(),
        "cars": 392,
        "countries": 185,
        "flights": 336_776,
    }
    assert list(demos["flights"].state.views) == ["lines", "delays", "carriers", "places", "rows"]
    assert demos["cars"].state.color.by == "origin"


def test_the_manuals_example_filters_as_pandas_does(opened):
    example = (
        (ROOT / "docs" / "building/layouts.md").read_text().split("```yaml\n")[1].split("```")[0]
    )
    flights = pd.read_parquet(ROOT / "data" / "flights.parquet")
    late = flights.dep_delay.between(30, 120) & flights.carrier.isin(["AA", "UA"])
    assert active(opened(example.replace("../data", str(ROOT / "data")), data="")) == late.sum()
