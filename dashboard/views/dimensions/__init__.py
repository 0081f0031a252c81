"""The dimensions view."""
