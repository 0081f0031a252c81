"""The original of Parquet files, as their footers describe it. It serves a cluster too."""

from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from dashboard.model.errors import UserError
from dashboard.sources.locations import Location
from dashboard.sources.options import ReadOptions
from dashboard.sources.originals.original import Language, Original
from dashboard.sources.originals.typed import Typed
from dashboard.sources.parquet import with_headings
from dashboard.sources.shards import read_footers


@dataclass(frozen=True)
class ParquetFiles:
    path: Location
    options: ReadOptions

    def original(self, arrow: pa.Table, language: Language) -> Original:
        try:
            footers = read_footers(self.path, self.options)
        except (UserError, OSError, pa.ArrowException):
            raise UserError(
                "The Parquet files cannot be read any more, so code cannot be checked against "
                "them. Export the records instead."
            ) from None
        schema = pa.schema([*footers.schema, *footers.keys.schema], footers.schema.metadata)
        headings = with_headings(schema.empty_table(), self.options).column_names
        keys = None if footers.folder.files == [Path()] else footers.keys
        return Typed(schema, headings, keys).original(arrow, language)
