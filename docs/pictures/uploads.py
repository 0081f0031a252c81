"""The picture of the page on opening files."""

from dashboard.server import Server
from dashboard.server.uploads import UploadLimits
from tests.support import CARS


def import_dialog(visit):
    page = visit("cars", size=(1120, 740)).page
    server = Server({}, uploads=UploadLimits())
    server.start_in_thread()
    page.goto(server.index_url)
    page.set_input_files("input[type=file]", CARS)
    page.get_by_role("table").wait_for()
    server.stop()
    return page.get_by_role("dialog")
