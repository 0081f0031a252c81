"""Serves dashboards over HTTP."""

from dashboard.server.server import Server

__all__ = ["Server"]
