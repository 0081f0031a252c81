"""Hierarchical clusters of records, as one more dimension of any engine."""

from dashboard.engine.hierarchy.engine import LevelEngine, engine_for, with_clusters

__all__ = ["LevelEngine", "engine_for", "with_clusters"]
