"""Layouts and data files in, dashboards out; and a state back to a layout."""

from dashboard.layout.loading import Dashboard, dashboard_of, load, load_all
from dashboard.layout.reader import state_of
from dashboard.layout.writer import plain_state, yaml_text

__all__ = ["Dashboard", "dashboard_of", "load", "load_all", "plain_state", "state_of", "yaml_text"]
