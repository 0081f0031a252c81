"""The tabs and cells that hold the views."""
