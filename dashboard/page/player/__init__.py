"""The player, which moves a filter along its dimension."""
