"""The treemap: nested tiles whose areas are values."""
