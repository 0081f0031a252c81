import io
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

TOWNS = {
    "town": ["<b>Big</b>", "Small", "Lost"],
    "lat": [0.0, 0.0, None],
    "lon": [-150.0, -120.0, None],  # in open sea
    "people": [106.6, 59.2, 1.0],
}
MAP = {"type": "map", "name": "town", "size": "people", "center": [0, -135], "zoom": 4}
WEST = 15 * 256 * 2**4 / 360  # pixels from the middle to each town


@pytest.fixture
def tile_server():
    png, asked = io.BytesIO(), []
    Image.new("RGB", (256, 256), "#00ff00").save(png, "PNG")

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(png.getvalue())

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_circles_are_honest_on_the_screen_and_answer_the_pointer(open_dashboard):
    board = open_dashboard(TOWNS, {"views": {"map": MAP}}, size=(900, 600))
    pixels = board.pixels("map")
    row, column = pixels.shape[0] // 2, pixels.shape[1] / 2

    def area(at):
        ink = 255 - pixels[row - 25 : row + 25, round(at) - 25 : round(at) + 25, 0]
        return ink.sum() / ink[25, 25]

    drawn = area(column - WEST) / area(column + WEST) - 1
    assert 0.95 <= drawn / (106.6 / 59.2 - 1) <= 1.05

    x, y = board.at("map", 0.5, 0.5)
    board.page.mouse.move(x - WEST, y)
    expect(board.page.get_by_role("tooltip")).to_contain_text("<b>Big</b>")
    board.drag((x - 200, y - 30), (x + 200, y + 30))
    assert board.counts() == (3, 2)
    board.push("List the records not placed")
    expect(board.page.get_by_role("dialog", name="Records not placed")).to_contain_text("Lost")
    board.press("Escape")

    before = board.pixels("map")
    board.use("Pan")
    board.drag((x, y + 50), (x + 40, y + 70), (x + 90, y + 50))
    board.press("Control+z")
    board.page.mouse.move(0, 0)
    assert np.array_equal(board.pixels("map")[row], before[row])

    ink = board.ink("map", "#ea580c")
    board.slider("Circle size").fill("1")
    board.settle()
    assert board.ink("map", "#ea580c") / ink == pytest.approx(4, rel=0.15)


def test_tiles_come_from_the_teams_server_and_lie_under_the_circles(open_dashboard, tile_server):
    address, asked = tile_server
    own = {"tiles": address + "/{z}/{x}/{y}.png", "attribution": "Our <survey>", "opacity": 1}
    board = open_dashboard(TOWNS, {"views": {"map": MAP | own}}, size=(900, 600))
    board.view("map").locator("img").evaluate_all("all => Promise.all(all.map(i => i.decode()))")
    assert set(asked) == {f"/4/{x}/{y}.png" for x in range(4) for y in (7, 8)}
    assert board.ink("map", "#00ff00") > 300_000
    assert board.ink("map", "#28609e", tolerance=10) > 1000
    expect(board.view("map")).to_contain_text("Our <survey>")
    board.problems[:] = [each for each in board.problems if f"asked for {address}/" not in each]


def test_the_slider_follows_undo_after_a_drag_that_ends_where_it_began(open_dashboard):
    board = open_dashboard(TOWNS, {"views": {"map": MAP}})
    slider = board.slider("Circle size")
    slider.fill("2")
    board.settle()
    box = slider.bounding_box()
    x, y = box["x"] + box["width"] - 2, box["y"] + box["height"] / 2
    board.drag((x, y), (x - 30, y), (x + 20, y))
    while board.page.get_by_role("button", name="Undo").is_enabled():
        board.push("Undo")
    expect(slider).to_have_value("0")


def test_a_circle_on_the_edge_leaves_no_ink_behind(open_dashboard):
    views = {"map": MAP | {"center": [0, -111.5]}}
    board = open_dashboard(TOWNS, {"views": views}, size=(900, 600))
    before = board.pixels("map")
    board.click(board.at("map", 0.01, 0.5))
    assert board.counts() == (3, 1)
    board.push("Undo")
    assert np.abs(board.pixels("map") - before).max() <= 2
