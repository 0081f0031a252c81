"""Brushline: a dashboard server on which a team explores one table through linked views."""
