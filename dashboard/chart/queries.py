"""What a chart needs of the engine to write its `query` and `suggest`."""

from dashboard.engine.aggregate.groupings import Every, Grouping, Values
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.engine import Engine

__all__ = ["Aggregate", "Engine", "Every", "Grouping", "Values"]
