"""The Export menu and its downloads."""
