"""Figures for Prometheus. They name no user, dashboard or path."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from dashboard.server.site import Site

_SECONDS = 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10


class Metrics:
    def __init__(self, site: Site) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        for name, meaning, read in [
            ("viewers", "Open pages.", lambda: len(site.pages)),
            ("viewers_limit", "The most pages that may be open.", lambda: site.setup.max_viewers),
            ("dashboards", "Dashboards that are served.", lambda: len(site.catalog.dashboards)),
            ("dashboard_problems", "Files that fail to load.", lambda: len(site.catalog.problems)),
        ]:
            Gauge(f"brushline_{name}", meaning, registry=registry).set_function(read)
        self.gestures = Histogram(
            "brushline_gesture_seconds",
            "Time to answer a batch of gestures.",
            buckets=_SECONDS,
            registry=registry,
        )
        self.requests = Counter(
            "brushline_requests", "HTTP requests, by status.", ["status"], registry=registry
        )
        self.errors = Counter("brushline_errors", "Errors that were logged.", registry=registry)
