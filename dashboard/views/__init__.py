"""The views, and what they share."""
