"""The details view: a few records in full."""
