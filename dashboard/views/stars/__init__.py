"""The view of records as star glyphs."""
