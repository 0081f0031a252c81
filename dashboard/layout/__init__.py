"""Layouts and data files in, dashboards out; and a state back to a layout."""

from dashboard.layout.loading import Dashboard, dashboard_of, load
from dashboard.layout.printing import yaml_text
from dashboard.layout.reader import state_of
from dashboard.layout.writer import plain_state

__all__ = ["Dashboard", "dashboard_of", "load", "plain_state", "state_of", "yaml_text"]
