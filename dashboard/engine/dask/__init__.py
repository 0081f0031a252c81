"""An engine whose partitions stay on the workers of a Dask cluster. Dask is imported on use."""

from dashboard.engine.dask.connection import LOCAL, UnreachableError, check_address
from dashboard.engine.dask.engine import ClusterEngine, open_parquet

__all__ = ["LOCAL", "ClusterEngine", "UnreachableError", "check_address", "open_parquet"]
