"""The files in deploy/, and a real `brushline serve` to try them on."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection

import pytest

from tests.support import ROOT

DEPLOY = ROOT / "deploy"
BRUSHLINE = sys.executable, "-m", "dashboard"


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


def settings_in(file, keyword, folder):
    """The environment that a file in deploy/ sets, with /var moved into `folder`."""
    text = (DEPLOY / file).read_text().replace("/var/", f"{folder}/")
    return dict(re.findall(rf"^{keyword}(BRUSHLINE_\w+)=(.*)", text, re.MULTILINE))


def until(condition):
    deadline = time.monotonic() + 90
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def get(port, path, **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("GET", path, headers={k.replace("_", "-"): v for k, v in headers.items()})
    response = connection.getresponse()
    response.text = response.read().decode()
    connection.close()
    return response


@contextmanager
def serving(log, *arguments, command=BRUSHLINE, **environment):
    """Yields the process and its port as soon as it listens. Its output goes to the file `log`."""
    with (
        log.open("w") as output,
        subprocess.Popen(
            [*command, "serve", *arguments, "--port", "0"],
            env=os.environ | environment,
            stdout=output,
            stderr=output,
        ) as process,
    ):

        def listening():
            assert process.poll() is None, log.read_text()
            return re.search(r"Listening at \S+:(\d+)/", log.read_text())

        try:
            yield process, int(until(listening)[1])
        finally:
            process.kill()
