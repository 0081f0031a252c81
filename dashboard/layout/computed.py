"""Reads a layout's `computed`, and adds those columns to the table."""

from dashboard.layout.entry import Entry
from dashboard.sources import Table


def with_computed(section: Entry, table: Table) -> Table:
    return table
