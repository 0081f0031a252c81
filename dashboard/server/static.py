"""The page's scripts and styles, as compressed files that a browser keeps."""

from functools import cache
from hashlib import sha256

from tornado.httputil import HTTPServerRequest
from tornado.web import GZipContentEncoding, OutputTransform

from dashboard.page import assets
from dashboard.server.handler import Handler


class _Gzip(GZipContentEncoding):
    GZIP_LEVEL = 4


def compression(request: HTTPServerRequest) -> OutputTransform:
    """Only of files. The length of a compressed page could give away a secret in it."""
    return _Gzip(request) if request.path.startswith("/static/") else OutputTransform(request)


@cache
def bundle_path() -> str:
    """From the site's root. It changes with the content."""
    return f"static/brushline/{sha256(assets.bundle().encode()).hexdigest()[:16]}"


class _Bundle(Handler):
    def get(self, digest: str) -> None:
        self.set_header("Content-Type", "application/json")
        self.set_header("Cache-Control", "private, max-age=31536000, immutable")
        self.finish(assets.bundle())


ROUTES = [(r"/static/brushline/(?P<digest>\w+)", _Bundle)]
