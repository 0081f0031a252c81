"""Layouts and data files in, dashboards out."""

from dashboard.layout.loading import Dashboard, dashboard_of, load, load_all

__all__ = ["Dashboard", "dashboard_of", "load", "load_all"]
