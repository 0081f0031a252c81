"""Frozen values and watched models: what a dashboard is, apart from any drawing."""
