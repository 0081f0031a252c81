"""The JSON Schema and the reference say what the reader does."""

import re

import param
import pytest
from jsonschema import Draft7Validator
from ruamel.yaml import YAML

from dashboard.catalog import load
from dashboard.layout import plain_state
from dashboard.layout.schema.sections import layout_schema
from dashboard.layout.schema.views import setting_schema, view_keys
from dashboard.model.state import Tab
from docs.reference import files
from tests.support import CARS, ROOT

VALIDATOR = Draft7Validator(layout_schema())


def faults(text):
    return [error.message for error in VALIDATOR.iter_errors(YAML(typ="safe").load(text))]


def test_the_generated_files_are_current():
    stale = [path.name for path, text in files().items() if path.read_text("utf-8") != text]
    assert not stale, "Run `make reference`."


def test_the_schema_is_one_and_has_every_key_of_the_reader():
    Draft7Validator.check_schema(layout_schema())
    assert set(layout_schema()["properties"]["tabs"]["items"]["properties"]) == set(vars(Tab()))


@pytest.mark.parametrize("path", sorted((ROOT / "layouts").glob("*.yaml")), ids=lambda p: p.stem)
def test_the_demos_fit_the_schema(path):
    assert faults(path.read_text("utf-8")) == []


@pytest.mark.parametrize("page", ["building/layouts.md", "building/measures.md"])
def test_the_manuals_layouts_fit_the_schema(page):
    for text in re.findall(
        r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL
    ):
        if not text.startswith("# options.yaml"):
            assert faults(text if "data:" in text else f"data: {{path: a}}\n{text}") == []


def test_a_setting_that_is_chosen_from_the_data_states_no_default():
    trend = view_keys("trend")
    assert "default" not in trend["every"]
    assert trend["few_records"]["default"] == 30


def test_a_written_state_fits_the_schema(tmp_path):
    axis = "{dimension: mpg, range: [0, 50], flipped: true}"
    (tmp_path / "a.yaml").write_text(
        f"data: {{path: '{CARS}'}}\n"
        "dimensions: {mpg: {range: [null, 40], scale: log}}\n"
        "color: {by: mpg, classes: 4}\n"
        "filters: {mpg: [{max: 20}, {min: 30}, {missing: true}], origin: Japan}\n"
        "keep: [{not: {records: 3 5-9}}, {text: ford}]\n"
        f"selection: {{lasso: {{x: {axis}, y: {{dimension: origin}}, points: [[0, 1]]}}}}\n"
    )
    dashboard = load(tmp_path / "a.yaml")
    plain = plain_state(dashboard.state, dashboard.engine.columns)
    VALIDATOR.validate({**plain, "data": {**plain["data"], "path": "a"}})


@pytest.mark.parametrize(
    "wrong",
    [
        "titel: x",
        "version: 3",
        "tabs: [{title: a, heights: [2, tall]}]",
        "dimensions: {a: {scale: logg}}",
        "filters: {a: {least: 1}}",
        "selection: {not: {text: a, records: 1}}",
        "options: {selected_color: blue}",
        "options: {parallel: {x: a}}",
        "views: {a: {type: paralel}}",
        "views: {a: {type: parallel, axes: a}}",
        "views: {a: {type: scatter, axes: [a]}}",
    ],
)
def test_the_schema_refuses_a_mistake(wrong):
    assert faults(f"data: {{path: a}}\n{wrong}")


def test_a_plugins_own_kind_of_parameter_takes_any_value():
    schema = setting_schema(param.Dict({"a": 1}, doc="Its own."))
    assert schema["description"] == "Its own."
    assert Draft7Validator(schema).is_valid({"b": [2]})
