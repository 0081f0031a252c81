import pytest


@pytest.fixture(autouse=True, scope="session")
def _state_of_their_own(tmp_path_factory):
    """Keeps every `brushline serve` that a test starts out of the user's data folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BRUSHLINE_STATE", str(tmp_path_factory.mktemp("state")))
        yield
