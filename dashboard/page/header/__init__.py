"""The header: the count, filters, search, colour, named selections and help."""
