"""Files in, one typed table out."""

from dashboard.sources.arrow import table_from_arrow
from dashboard.sources.formats import read_table
from dashboard.sources.options import ReadOptions
from dashboard.sources.summary import describe, describe_text
from dashboard.sources.table import Table

__all__ = ["ReadOptions", "Table", "describe", "describe_text", "read_table", "table_from_arrow"]
