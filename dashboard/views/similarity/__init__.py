"""The similarity map."""
