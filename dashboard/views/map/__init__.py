"""The symbol map view."""
