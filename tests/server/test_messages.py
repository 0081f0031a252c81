"""What arrives on the websocket is validated and bounded."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.client import Client
from dashboard.layout import dashboard_of
from dashboard.server import Server
from tests.support import table_of


def nested(depth):
    return [nested(depth - 1)] if depth else []


@pytest.fixture(scope="module")
def port():
    layout = {"views": {"m": {"type": "map"}}}
    server = Server({"d": dashboard_of(table_of({"lat": [1, 2], "lon": [3, 4]}), layout)})
    server.start_in_thread()
    yield server.port
    server.stop()


@pytest.mark.parametrize(
    ("view", "name", "arguments"),
    [
        ("m", "configure", {"key": "geojson", "value": "districts.geojson"}),
        ("m", "configure", {"key": "tiles", "value": "tiles/{z}/{x}/{y}.png"}),
        ("m", "close", {}),
        ("m", "configure", {"key": "title", "value": nested(300)}),
        ("m", "configure", {"key": "title", "value": "x" * 200_000}),
        (None, "follow", {"colleague": "nobody"}),
    ],
    ids=["path", "address", "no gesture", "deep", "large", "unknown colleague"],
)
def test_a_bad_message_is_refused_and_the_page_goes_on(port, view, name, arguments):
    async def visit():
        client = Client(port)
        await client.open(["m"])
        answer = await client.perform({"view": view, "name": name, "arguments": arguments})
        after = await client.perform({"name": "color_by", "arguments": {"dimension": "lat"}})
        client.close()
        return answer, after

    with ThreadPoolExecutor(1) as pool:  # Playwright may be running a loop on this thread
        answer, after = pool.submit(asyncio.run, visit()).result(60)
    assert any("refusal" in each for each in answer)
    assert any(each.get("view") == "m" and "frame" in each for each in after)
