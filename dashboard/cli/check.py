"""List every mistake in layouts."""

import argparse
from pathlib import Path

from dashboard.cli.opening import add_site_options, add_viewer_options, loader_of, viewer_of, warn
from dashboard.model.errors import UserError

OPERANDS = "LAYOUT ... | --schema"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", type=Path, metavar="LAYOUT", help="A layout or a folder of layouts."
    )
    parser.add_argument("--schema", action="store_true", help="Print the JSON Schema for editors.")
    add_site_options(parser)
    add_viewer_options(parser)


def run(given: argparse.Namespace) -> int:
    if given.schema == bool(given.paths):
        raise UserError("Name the layouts to check, or give --schema alone.")

    from dashboard.catalog.catalog import Catalog
    from dashboard.layout.schema.sections import schema_text
    from dashboard.wording.formats import records

    if given.schema:
        print(schema_text(), end="")
        return 0
    catalog = Catalog(given.paths, loader_of(given))
    catalog.refresh()
    viewer = viewer_of(given)
    # The mistakes are this command's output.
    mistakes, sound = [*catalog.empty_folders(), *catalog.problems.values()], []
    for name, whole in catalog.dashboards.items():
        try:
            dashboard = viewer.sees(whole, name) if viewer else whole
        except UserError as error:
            mistakes.append(str(error))
            continue
        warn(name, dashboard.warnings)
        sound.append(f"{name}: no mistakes")
        if viewer:
            size, columns = records(dashboard.engine.size), ", ".join(dashboard.engine.columns)
            sound[-1] += f". The viewer gets {size}, with the columns {columns}"
    print("\n".join([*sound, *mistakes] if viewer else mistakes or sound))
    return 1 if mistakes else 0
