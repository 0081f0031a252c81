"""The histogram view."""
