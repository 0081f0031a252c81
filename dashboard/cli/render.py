"""Draw one view as SVG or PNG, or the whole dashboard as HTML."""

import argparse
import re
from pathlib import Path

from dashboard.cli.opening import add_viewer_options, open_dashboard, viewer_of
from dashboard.cli.reading import add_read_options, read_options
from dashboard.model.errors import UserError

OPERANDS = "LAYOUT [--view ID] -o OUT [options]"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("path", type=Path, metavar="LAYOUT", help="A layout or a data file.")
    add("--view", metavar="ID", help="For a picture, the view's key under `views`.")
    add(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="OUT",
        help="A .svg, .png or .html file.",
    )
    add("--size", type=_size, metavar="WxH", help="By default 1200x600, or what a table needs.")
    add("--scale", type=float, default=1.0, metavar="N", help="Multiplies a PNG's pixels.")
    add("--force", action="store_true", help="Replace OUT if it exists.")
    add_viewer_options(parser)
    add_read_options(parser)


def run(given: argparse.Namespace) -> None:
    ending = given.output.suffix.lower()
    if ending not in (".svg", ".png", ".html"):
        raise UserError(
            f"{given.output} names no picture format. End it in .svg or .png, "
            "or .html for a report."
        )
    if (given.view is None) != (ending == ".html"):
        raise UserError("A picture needs --view, and a report in .html takes none.")

    from dashboard.exports.files import new_file
    from dashboard.exports.pictures import Format, picture
    from dashboard.exports.report import report
    from dashboard.view.context import Context

    kind: Format = "svg" if ending == ".svg" else "png"
    with new_file(given.output, given.force) as file:
        dashboard = open_dashboard(given.path, read_options(given), viewer_of(given))
        viewer = Context(dashboard.engine, dashboard.state)
        if given.view is None:
            file.write(report(viewer, dashboard.as_of, warnings=dashboard.data_warnings))
        else:
            file.write(picture(viewer, given.view, kind, given.size, given.scale))


def _size(written: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", written)):
        raise argparse.ArgumentTypeError(f'"{written}" is no size. Write one like 1200x600.')
    return int(match[1]), int(match[2])
