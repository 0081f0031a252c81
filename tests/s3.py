"""A real S3 server on loopback, and a relay to it that can stall or step in."""

import json
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Event, Thread

import pytest
from pyarrow import fs

from tests.deployment import until
from tests.s3_environment import KEY, REGION, SECRET, confine

_SERVICES = "master", "volume", "filer", "s3"


@contextmanager
def s3_server():
    """Yields a client, with the bucket `lake`, and the port. The environment leads only there."""
    if (program := shutil.which("weed")) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("SeaweedFS is not installed.")
    names = [f"{service}.port{kind}" for service in _SERVICES for kind in ("", ".grpc")]
    with ExitStack() as stack:
        probes = {n: stack.enter_context(socket.create_server(("127.0.0.1", 0))) for n in names}
        ports = {name: probe.getsockname()[1] for name, probe in probes.items()}
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        credentials = [{"accessKey": KEY, "secretKey": SECRET}]
        user = {"name": "tests", "credentials": credentials, "actions": ["Admin"]}
        Path(folder, "users.json").write_text(json.dumps({"identities": [user]}))
        command = [
            *(program, "server", f"-dir={folder}", "-ip=127.0.0.1", "-ip.bind=127.0.0.1"),
            *("-master.telemetry=false", "-master.volumeSizeLimitMB=64", "-volume.max=32"),
            *("-volume.minFreeSpace=0", f"-filer.localSocket={folder}/filer", "-s3"),
            *("-s3.config=users.json", "-s3.port.iceberg=0", f"-s3.localSocket={folder}/s3"),
            *(f"-{name}={port}" for name, port in ports.items()),
        ]
        confine(patch, ports["s3.port"])
        with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
            try:
                client = fs.S3FileSystem(
                    access_key=KEY,
                    secret_key=SECRET,
                    region=REGION,
                    endpoint_override=os.environ["AWS_ENDPOINT_URL"],
                    allow_bucket_creation=True,
                    request_timeout=60,  # a new server holds writes for 15 s
                    allow_delayed_open=True,
                )
                until(lambda: _takes_objects(client, ports["s3.port"]))
                yield client, ports["s3.port"]
            finally:
                process.kill()


def _takes_objects(client, port):
    with suppress(OSError):
        socket.create_connection(("127.0.0.1", port)).close()
        client.create_dir("lake")
        with client.open_output_stream("lake/ready") as file:
            file.write(b"yes")
        return True
    return False


class Relay(ThreadingHTTPServer):
    """Passes requests on to `port`. It calls `before` with each, and holds it unless `flowing`."""

    def __init__(self, port):
        super().__init__(("127.0.0.1", 0), _Passing)
        self.port, self.url = port, f"http://127.0.0.1:{self.server_port}"
        self.requests, self.before, self.flowing = [], lambda method, path: None, Event()
        self.flowing.set()
        Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def server_close(self):
        self.flowing.set()
        self.shutdown()
        super().server_close()


class _Passing(BaseHTTPRequestHandler):
    def do_GET(self):
        relay = self.server
        relay.requests.append((self.command, self.path))
        relay.before(self.command, self.path)
        relay.flowing.wait()
        store = HTTPConnection("127.0.0.1", relay.port)
        with suppress(OSError):  # the client has given up
            store.request(self.command, self.path, headers=dict(self.headers))
            answer = store.getresponse()
            self.send_response_only(answer.status)
            for name, value in answer.getheaders():
                if name.lower() != "transfer-encoding":
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(answer.read())
        store.close()

    do_HEAD = do_GET  # noqa: N815
