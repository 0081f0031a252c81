"""An explorer in a real JupyterLab, of whose machine the browser can reach only one port."""

import json
import os
import socket
import subprocess
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.slow_link import slow_link
from tests.deployment import until
from tests.support import CARS, ROOT

pytestmark = pytest.mark.slow

BASE, PUBLIC, PATIENCE = "/user/ada", "hub.localhost", 120_000
SHOW = f"""from dashboard import Explorer
views = dict(dots=dict(type="scatter", x="weight", y="mpg"))
explorer = Explorer({str(CARS)!r}, dict(views=views))
explorer"""
READ = "picked = explorer.selected(); print('picked', len(picked), 'from', picked.weight.min())"


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def lab(tmp_path):
    cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [{**cell, "source": each} for each in (SHOW, READ)]
    notebook = {"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 4}
    (tmp_path / "cars.ipynb").write_text(json.dumps(notebook))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "jupyterlab", "--allow-root", "--no-browser", "--ip=127.0.0.1"]
    command += [f"--port={port}", f"--ServerApp.base_url={BASE}", "--IdentityProvider.token=t"]
    command += ["--ServerApp.allow_remote_access=True", "--LabApp.news_url=None"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command += ["--LabApp.extension_manager=readonly"]
    variables = {**os.environ, "HOME": str(tmp_path), "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, cwd=tmp_path, env=variables) as server:
        try:
            until(lambda: is_listening(port))
            with slow_link(port, 0) as proxy:
                yield f"{PUBLIC}:{proxy.port}"
        finally:
            server.terminate()


def test_a_brush_in_one_cell_is_read_in_the_next(browser, lab):
    context, strays = browser.new_context(viewport={"width": 1366, "height": 1300}), []
    context.route(
        lambda url: f"//{lab}/" not in url,
        lambda way: (strays.append(way.request.url), way.abort()),
    )
    page = context.new_page()
    page.on(
        "response", lambda it: it.status >= 400 and "/proxy/" in it.url and strays.append(it.url)
    )
    page.goto(f"http://{lab}{BASE}/lab/tree/cars.ipynb?token=t")
    expect(page.get_by_text("| Idle")).to_be_visible(timeout=PATIENCE)
    editors = page.locator(".jp-Notebook .cm-content")
    editors.first.press("Control+Enter")
    frame = page.frame_locator(".jp-OutputArea iframe")
    dots = frame.locator('[data-view="dots"][aria-busy="false"]')
    expect(dots).to_be_visible(timeout=PATIENCE)
    box = dots.locator(".body").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 2, box["y"] + box["height"] - 2, steps=4)
    page.mouse.up()
    expect(frame.get_by_role("status")).to_contain_text("selected")
    expect(dots).to_be_visible()
    editors.last.press("Control+Enter")
    printed = page.locator(".jp-OutputArea pre", has_text="picked").inner_text().split()
    assert 0 < int(printed[1]) == (pd.read_csv(CARS).weight >= int(printed[3])).sum() < 392
    expect(frame.get_by_role("status")).to_contain_text(f"{printed[1]} selected")
    assert strays == []
    context.close()
