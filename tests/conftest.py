import gc
import os
import shutil
import socket

import pytest
from hypothesis import settings
from playwright.sync_api import Error, expect, sync_playwright

from tests.s3_environment import confine

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60)
settings.load_profile("seeded")
expect.set_options(timeout=30_000)


def pytest_collection_finish():
    """A server collects garbage after each visit, and need not search every module each time."""
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def _state_of_their_own(tmp_path_factory):
    """Keeps every `brushline serve` that a test starts out of the user's data folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BRUSHLINE_STATE", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(autouse=True, scope="session")
def _no_store_but_our_own():
    """An `s3://` address leads to a closed port, unless a test starts a store."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        confine(patch, closed.getsockname()[1])
        yield


@pytest.fixture(scope="session")
def browser():
    from dashboard.views.registry import VIEW_TYPES  # slow, and many tests do without it

    for view in VIEW_TYPES.values():
        view.warm_up()  # on a clean machine, compiling takes longer than a page is waited for
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("No Chromium was found. `make test` obtains one.")
        yield chromium
        chromium.close()
