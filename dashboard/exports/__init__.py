"""Records, pictures and layouts as files."""
