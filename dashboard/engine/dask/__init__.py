"""An engine whose partitions stay on the workers of a Dask cluster. Dask is imported on use."""

from dashboard.engine.dask.connection import LOCAL, UnreachableError, check_address
from dashboard.engine.dask.engine import DaskEngine, open_parquet

__all__ = ["LOCAL", "DaskEngine", "UnreachableError", "check_address", "open_parquet"]
