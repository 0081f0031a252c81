import gc

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60)
settings.load_profile("seeded")


def pytest_collection_finish():
    """A server collects garbage after each visit, and need not search every module each time."""
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def _state_of_their_own(tmp_path_factory):
    """Keeps every `brushline serve` that a test starts out of the user's data folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BRUSHLINE_STATE", str(tmp_path_factory.mktemp("state")))
        yield
