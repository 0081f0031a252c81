"""Read Arrow files and streams, and Feather."""

from pathlib import Path

import pyarrow as pa

from dashboard.model.errors import UserError
from dashboard.sources.arrow import table_from_arrow
from dashboard.sources.expansion import unpacked_arrow_bytes
from dashboard.sources.limits import check_columns, check_size
from dashboard.sources.options import ReadOptions
from dashboard.sources.pandas_types import headings_of, with_range_index
from dashboard.sources.remarks import Remarks
from dashboard.sources.table import Table

_END_OF_STREAM = b"\xff\xff\xff\xff\0\0\0\0"


def read_ipc(path: Path, options: ReadOptions, remarks: Remarks) -> Table:
    """Copied, not mapped, so that the file can be rewritten while its table is in use."""
    with pa.OSFile(str(path)) as file:
        try:
            is_file = file.read_at(6, 0) == b"ARROW1"
            check_size(unpacked_arrow_bytes(path, 8 * is_file))
            if is_file:
                reader = pa.ipc.open_file(file)
                source = map(reader.get_batch, range(reader.num_record_batches))
            elif file.read_at(8, max(file.size() - 8, 0)) == _END_OF_STREAM:
                file.seek(0)
                source = reader = pa.ipc.open_stream(file)
            else:
                raise pa.ArrowInvalid("its end is missing")
            check_columns(len(reader.schema))
            batches, size = [], 0
            for batch in source:
                batch.validate(full=True)
                check_size(size := size + batch.get_total_buffer_size())
                batches.append(batch)
        except (pa.ArrowInvalid, OSError, TypeError) as error:
            # Once pandas has registered its types, Arrow cannot read categories of them.
            if isinstance(error, TypeError) or "extension<pandas." in str(error):
                raise UserError(
                    "has categories of pandas intervals or periods, which Arrow cannot read in "
                    "this process. Give the data frame itself, or open it with `brushline serve`."
                ) from error
            raise UserError(
                f"is not Arrow, or is damaged or half written. Export it again. ({error})"
            ) from error
    arrow = pa.Table.from_batches(batches, reader.schema)
    arrow = with_range_index(arrow, len(arrow), remarks)
    return table_from_arrow(arrow, remarks, headings_of(arrow.schema, options.headings))
