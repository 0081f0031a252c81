"""The compare view: named selections side by side."""
