"""Choose the reader for a file."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv, parquet

from dashboard.model.errors import UserError
from dashboard.sources.arrow import table_from_arrow
from dashboard.sources.options import ReadOptions
from dashboard.sources.table import Table


def read_table(path: Path, options: ReadOptions | None = None) -> Table:
    """Read a data file whole."""
    try:
        if path.is_dir() or path.suffix == ".parquet":
            return table_from_arrow(parquet.read_table(path))
        parse = csv.ParseOptions(delimiter=(options and options.separator) or ",")
        arrow = csv.read_csv(path, parse_options=parse)
        as_text = csv.ConvertOptions(
            column_types=dict.fromkeys(arrow.column_names, pa.string()),
            null_values=[""],
            strings_can_be_null=True,
        )
        text = csv.read_csv(path, parse_options=parse, convert_options=as_text)
    except (OSError, pa.ArrowException) as error:
        raise UserError(f"{path}: cannot be read: {error}") from error
    for index, cells in enumerate(text.columns):
        padded = pc.any(pc.match_substring_regex(cells, r"^0\d+$")).as_py()
        if padded or pa.types.is_string(arrow[index].type):
            arrow = arrow.set_column(index, text.column_names[index], cells)
    return table_from_arrow(arrow)
