"""Questions about rows, answered with small arrays."""
