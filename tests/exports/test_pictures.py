"""Views as SVG and PNG, measured in the files themselves."""

import base64
import io
import math
import xml.etree.ElementTree as ET
from functools import partial

import numpy as np
import pandas as pd
import pytest
import resvg_py
from PIL import Image, ImageFont

from dashboard.cli import main
from dashboard.exports.pictures import picture, raster, resvg
from dashboard.model.errors import UserError
from tests.support import AWKWARD, CARS, ROOT, board_of

TOWNS = {
    "town": ["Ash", "Birch", "Cedar", "Dale", "Elm"],
    "coast": ["east", "east", "west", "west", "west"],
    "people": [900_000, 40_000, 250_000, 1_000, 3],
    "lat": [40.0, 35.0, 47.0, 34.0, 38.0],
    "lon": [-74.0, -80.0, -122.0, -118.0, -100.0],
}
PEOPLE = dict(zip(TOWNS["town"], TOWNS["people"], strict=True))
VIEWS = {
    "parallel": {"axes": ["people", "lat", "lon"]},
    "scatter": {"x": "lon", "y": "lat"},
    "treemap": {"path": ["coast"], "name": "town", "size": "people"},
    "map": {"latitude": "lat", "longitude": "lon", "name": "town", "size": "people"},
    "heatmap": {"name": "town", "columns": ["people", "lat"]},
}


def viewer_of(kind, source=TOWNS, settings=None, **layout):
    view = {"type": kind, **(VIEWS.get(kind, {}) if settings is None else settings)}
    return board_of(source, {"views": {"it": view}, **layout}).viewer


def svg_of(viewer, size=(800, 400)):
    return ET.fromstring(picture(viewer, "it", "svg", size))


def pixels_of(viewer, size=(800, 400), scale=1):
    return np.asarray(Image.open(io.BytesIO(picture(viewer, "it", "png", size, scale))))


def words(svg):
    return [each.text for each in svg.iterfind(".//{*}text")]


def marks(svg, tag, layer="active"):
    return svg.findall(f".//*[@data-layer='{layer}']/{{*}}{tag}")


def of_class(svg, name):
    return [each for each in svg.iter() if name in each.get("class", "").split()]


def numbers(elements, name):
    return np.array([float(each.get(name)) for each in elements])


@pytest.mark.parametrize("kind", VIEWS)
def test_each_view_is_plain_svg_with_its_title_and_legend(kind):
    viewer = viewer_of(kind, title="Towns", color={"by": "coast"})
    svg = svg_of(viewer)
    assert (svg.get("width"), svg.get("height")) == ("800", "400")
    assert {"Towns", "5 records"} <= set(words(svg))
    keys = [words(each) for each in of_class(svg, "color-legend")]
    assert keys == ([] if kind == "heatmap" else [["coast", "east", "west"]])
    source = ET.tostring(svg, "unicode")
    for browser_only in ("var(", "calc(", "color-mix", "currentcolor", "transparent", "tabindex"):
        assert browser_only not in source
    assert pixels_of(viewer, (400, 300), scale=2).shape[:2] == (600, 800)


@pytest.mark.parametrize(
    ("kind", "tag", "sides"), [("treemap", "rect", ("width", "height")), ("map", "circle", "rr")]
)
def test_areas_are_in_proportion_to_values(kind, tag, sides):
    shapes = marks(svg_of(viewer_of(kind)), tag)
    names = [each.findtext("{*}title") for each in shapes]
    assert sorted(names) == TOWNS["town"]
    per_person = math.prod(numbers(shapes, side) for side in sides) / [PEOPLE[n] for n in names]
    assert per_person.max() / per_person.min() == pytest.approx(1, abs=1e-4)


def test_scatter_points_stand_where_the_axis_says():
    svg = svg_of(viewer_of("scatter", {"x": [10, 20, 70], "y": [0.5, 0.9, 0.1]}, {}))
    ticks = {each.text: float(each.get("x")) for each in svg.iterfind(".//{*}text")}
    expected = np.interp([10, 20, 70], [10, 70], [ticks["10"], ticks["70"]])
    assert numbers(marks(svg, "circle"), "cx") == pytest.approx(expected, abs=0.6)


def test_lines_meet_an_axis_at_their_values():
    svg = svg_of(viewer_of("parallel", settings={"axes": ["lat", "lon"]}))
    spine = next(each for each in of_class(svg, "axis")[0] if each.get("class") == "spine")
    ends = float(spine.get("y1")), float(spine.get("y2"))
    expected = np.interp(TOWNS["lat"], [34, 47], ends)
    assert sorted(numbers(marks(svg, "line"), "y1")) == pytest.approx(sorted(expected), abs=1)


def test_a_dense_layer_is_an_upright_image():
    x = np.random.default_rng(0).uniform(size=40_000)
    (image,) = marks(svg_of(viewer_of("scatter", {"x": x, "y": x}, {})), "image")
    encoded = image.get("{http://www.w3.org/1999/xlink}href").partition(",")[2]
    rows, columns = np.asarray(Image.open(io.BytesIO(base64.b64decode(encoded))))[..., 3].nonzero()
    assert np.corrcoef(rows, columns)[0, 1] < -0.99


def test_only_handles_and_arrows_that_say_something_are_drawn():
    settings = {**VIEWS["parallel"], "flipped": ["lon"]}
    svg = svg_of(viewer_of("parallel", settings=settings, filters={"lat": {"min": 36}}))
    counts = [len(of_class(svg, each)) for each in ("grip", "arrow", "track", "reach", "plate")]
    assert counts == [1, 1, 0, 0, 0]
    assert "3 of 5 records" in words(svg)


def test_what_is_left_out_is_said():
    assert any("1 missing" in each for each in words(svg_of(viewer_of("scatter", _gappy(), {}))))
    narrow = svg_of(viewer_of("parallel", settings={"axes": ["lat"] * 5 + ["lon"]}), (300, 300))
    assert any(each.startswith("Out of view") and "lon" in each for each in words(narrow))


def _gappy():
    return {"x": [1.5, 2.5, None], "y": [1.5, 2.5, 3.5]}


def test_a_map_of_tiles_gets_the_outline_and_no_address(tmp_path):
    pd.DataFrame(TOWNS).to_csv(tmp_path / "towns.csv", index=False)
    (tmp_path / "towns.yaml").write_text(
        "data: {path: towns.csv}\n"
        "views: {it: {type: map, tiles: 'https://tiles.invalid/{z}/{x}/{y}.png'}}"
    )
    out = tmp_path / "map.svg"
    assert main(["render", str(tmp_path / "towns.yaml"), "--view", "it", "-o", str(out)]) == 0
    assert marks(ET.parse(out), "image", "ground")
    assert "tiles.invalid" not in out.read_text("utf-8")


def test_the_options_for_theme_font_and_colours_hold():
    options = {"theme": "dark", "font": "Georgia", "font_size": 15.6, "active_color": "#00ff00"}
    viewer = viewer_of("scatter", options=options)
    svg = svg_of(viewer)
    assert svg.get("font-family").startswith("'Georgia', Roboto")
    assert {each.get("font-size") for each in svg.iterfind(".//{*}text")} == {"13.2", "14.4"}
    assert {each.get("fill") for each in marks(svg, "circle")} == {"#00ff00"}
    assert {each.get("fill") for each in of_class(svg, "label")} == {"#e6e9ef"}
    assert pixels_of(viewer)[0, 0].tolist() == [0x17, 0x1B, 0x22, 255]


def test_text_shows_on_a_machine_with_no_fonts(monkeypatch):
    bare = partial(resvg_py.svg_to_bytes, skip_system_fonts=True)
    monkeypatch.setattr(resvg_py, "svg_to_bytes", bare)
    viewer = viewer_of("treemap", title="Towns", options={"font": "Georgia, serif"})
    assert (pixels_of(viewer)[:24, :50, 0] < 100).sum() > 50


def test_letter_widths_are_those_of_the_font():
    bold = ImageFont.truetype(resvg.FONTS / "Roboto-Bold.ttf", 1000)
    expected = [bold.getlength(chr(code)) / 1000 for code in range(32, 127)]
    assert raster.letter_widths(raster.FAMILIES) == pytest.approx(expected, abs=0.02)


def test_markup_and_control_characters_stay_text():
    names = ["<script>alert(1)</script>", 'a & "b" ]]>', "bell\x07\x00", "日本", "\ufffe"]
    viewer = viewer_of("treemap", {**TOWNS, "town": names}, title="<b>\x1b</b>")
    svg = svg_of(viewer)
    titles = {each.findtext("{*}title") for each in marks(svg, "rect")}
    assert titles >= {*names[:2], "日本"}
    assert len(titles) == 5
    assert not svg.findall(".//{*}script")
    assert pixels_of(viewer).shape[:2] == (400, 800)


@pytest.mark.parametrize("kind", ["parallel", "scatter", "treemap", "heatmap"])
def test_an_awkward_table_can_be_drawn(kind):
    assert len(words(svg_of(viewer_of(kind, AWKWARD, {})))) > 2


@pytest.mark.parametrize("kind", VIEWS)
def test_a_view_with_no_active_records_can_be_drawn(kind):
    assert "0 of 5 records" in words(svg_of(viewer_of(kind, filters={"lat": {"min": 80}})))


@pytest.mark.parametrize(
    ("view", "size", "message"),
    [
        ("rows", (800, 400), '"rows" is a records view, which has no picture. Use one of: it.'),
        ("other", (800, 400), 'There is no view "other". Use one of: it.'),
        ("it", (9000, 400), "Give a size from 100x100 to 4096x2160."),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_the_choices(view, size, message):
    board = board_of(CARS, {"views": {"it": {"type": "scatter"}, "rows": {"type": "records"}}})
    with pytest.raises(UserError, match=message):
        picture(board.viewer, view, "svg", size)


def test_render_overwrites_only_by_force_and_leaves_nothing_when_it_fails(tmp_path, capsys):
    out = tmp_path / "cars.png"
    command = ["render", str(ROOT / "layouts" / "cars.yaml"), "-o", str(out), "--view"]
    assert main([*command, "rows"]) == 1
    assert "lines, spread, economy" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
    out.write_text("mine")
    assert main([*command, "economy"]) == 1
    assert main([*command, "nothing", "--force"]) == 1
    assert out.read_text() == "mine"
    assert main([*command, "economy", "--force", "--size", "500x300", "--scale", "2"]) == 0
    with Image.open(out) as image:
        assert image.size == (1000, 600)
