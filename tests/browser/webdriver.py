"""Debian's Firefox and WebKitGTK, which Playwright cannot drive, through WebDriver commands.

Selenium needs geckodriver, which Debian lacks. Firefox takes the same commands on its own port.
"""

import base64
import io
import json
import os
import socket
import subprocess
from contextlib import contextmanager, suppress
from itertools import count, takewhile

import numpy as np
import psutil
import requests
from PIL import Image

from tests.browser.page import DESKTOP
from tests.deployment import program, until

ENTER = "\ue007"
# Each command's name in Firefox, and its request to a WebDriver server.
COMMANDS = {
    "SetWindowRect": ("POST", "window/rect"),
    "Navigate": ("POST", "url"),
    "ExecuteScript": ("POST", "execute/sync"),
    "PerformActions": ("POST", "actions"),
    "TakeScreenshot": ("GET", "screenshot"),
}
FIND = """
const within = (root) => [
  ...root.querySelectorAll(arguments[0]),
  ...[...root.querySelectorAll("*")].flatMap(({ shadowRoot: its }) => (its ? within(its) : [])),
];
const found = within(document);
"""
WATCH = """
window.problems = [];
addEventListener("error", (event) => problems.push(event.message));
addEventListener("unhandledrejection", (event) => problems.push(`${event.reason}`));
console.error = (...words) => problems.push(words.join(" "));
"""


@contextmanager
def running(*command, home, stdout=None, **environment):
    """Its files go to `home`, and what it starts ends with it."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    environment = inherited | environment | {"HOME": str(home)}
    with subprocess.Popen(command, env=environment, stdout=stdout) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                for child in psutil.Process(process.pid).children(recursive=True):
                    with suppress(psutil.NoSuchProcess):
                        child.kill()
                process.terminate()


@contextmanager
def firefox(home):
    """Marionette's messages are JSON, each after its length and a colon."""
    (home / "user.js").write_text('user_pref("marionette.port", 0);')
    command = program("firefox-esr"), "--headless", "--marionette", "--profile", home
    with running(*command, home=home):
        port = home / "MarionetteActivePort"
        address = "127.0.0.1", int(until(lambda: port.exists() and port.read_text()))
        with socket.create_connection(address, 90) as link, link.makefile("rb") as replies:
            numbers = count()

            def receive():
                digits = takewhile(bytes.isdigit, iter(lambda: replies.read(1), b""))
                return json.loads(replies.read(int(b"".join(digits))))

            def send(name, **arguments):
                if name == "TakeScreenshot":
                    arguments["full"] = False
                message = json.dumps([0, next(numbers), f"WebDriver:{name}", arguments]).encode()
                link.sendall(b"%d:%b" % (len(message), message))
                *_, error, result = receive()
                assert not error, error
                return result.get("value")

            receive()  # its greeting
            send("NewSession")
            yield DrivenPage(send)


@contextmanager
def webkit(home):
    """WebKitGTK has no headless mode, so it gets a screen of its own."""
    driver, xvfb = program("WebKitWebDriver"), program("Xvfb")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = xvfb, "-displayfd", "1", "-screen", "0", "1600x1200x24"
    with running(*command, home=home, stdout=subprocess.PIPE) as screen:
        display = {"DISPLAY": f":{int(screen.stdout.readline())}", "GDK_BACKEND": "x11"}
        with running(driver, f"--port={port}", home=home, **display), requests.Session() as web:
            web.trust_env = False

            def listening():
                with socket.socket() as probe:
                    return probe.connect_ex(("127.0.0.1", port)) == 0

            def ask(method, path, body):
                url = f"http://127.0.0.1:{port}/{path}"
                reply = web.request(method, url, json=body or None, timeout=90)
                assert reply.ok, reply.text
                return reply.json()["value"]

            def send(name, **arguments):
                method, path = COMMANDS[name]
                return ask(method, f"session/{session}/{path}", arguments)

            until(listening)
            session = ask("POST", "session", {"capabilities": {}})["sessionId"]
            yield DrivenPage(send)


class DrivenPage:
    """Selectors reach into shadow roots. Points are in the window's pixels."""

    def __init__(self, send):
        self.send = send
        send("SetWindowRect", width=DESKTOP[0], height=DESKTOP[1])

    def visit(self, url):
        self.send("Navigate", url=url)

    def run(self, script, *arguments):
        return self.send("ExecuteScript", script=script, args=arguments, sandbox=None)

    def each(self, selector, expression="true"):
        """The value of a JavaScript expression for each `element` that matches."""
        return self.run(f"{FIND} return found.map((element) => {expression});", selector)

    def wait_for_status(self, text):
        until(lambda: text in "".join(self.each('[role="status"]', "element.textContent")))
        until(lambda: not self.each('[data-view][aria-busy="true"]'))

    def watch_for_problems(self):
        self.run(WATCH)

    def problems(self):
        return self.run("return window.problems")

    def box(self, selector):
        return self.each(selector, "element.getBoundingClientRect().toJSON()")[0]

    def at(self, selector, across, down):
        """The point at these shares of an element's width and height."""
        box = self.box(selector)
        return round(box["x"] + across * box["width"]), round(box["y"] + down * box["height"])

    def drag(self, start, end):
        points = np.linspace(start, end, 5).round().astype(int).tolist()
        first, *rest = ({"type": "pointerMove", "x": x, "y": y} for x, y in points)
        down, up = ({"type": each, "button": 0} for each in ("pointerDown", "pointerUp"))
        mouse = {"type": "pointer", "id": "mouse", "parameters": {"pointerType": "mouse"}}
        self.send("PerformActions", actions=[mouse | {"actions": [first, down, *rest, up]}])

    def fill(self, texts):
        """Types each text into its field. On a busy machine WebKit's driver can add a stray key."""

        def is_typed():
            for selector, text in texts.items():
                self.each(selector, 'element.value = ""')
                self.type_in(selector, text)
            return all(self.each(field, "element.value") == [text] for field, text in texts.items())

        until(is_typed)

    def type_in(self, selector, text):
        self.each(selector, "element.focus()")
        keys = [{"type": way, "value": key} for key in text for way in ("keyDown", "keyUp")]
        self.send("PerformActions", actions=[{"type": "key", "id": "keys", "actions": keys}])

    def ink(self, selector, color, tolerance=50):
        """How many pixels of an element are close to `#rrggbb`."""
        box = self.box(selector)
        window = Image.open(io.BytesIO(base64.b64decode(self.send("TakeScreenshot")))).convert(
            "RGB"
        )
        pixels = np.asarray(window.crop([box[side] for side in ("left", "top", "right", "bottom")]))
        distance = np.abs(pixels.astype(int) - list(bytes.fromhex(color[1:]))).max(axis=2)
        return int((distance <= tolerance).sum())
