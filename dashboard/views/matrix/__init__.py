"""The scatter-plot matrix."""
