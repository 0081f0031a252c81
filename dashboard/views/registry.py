"""The view types that a layout can name."""

from collections.abc import Mapping

from dashboard.views.dimensions.view import Dimensions
from dashboard.views.heatmap.view import Heatmap
from dashboard.views.map.view import SymbolMap
from dashboard.views.note.view import Note
from dashboard.views.parallel.view import Parallel
from dashboard.views.records.view import RecordsTable
from dashboard.views.scatter.view import Scatter
from dashboard.views.treemap.view import Treemap
from dashboard.views.view import View

VIEW_TYPES: Mapping[str, type[View]] = {
    "parallel": Parallel,
    "scatter": Scatter,
    "records": RecordsTable,
    "treemap": Treemap,
    "map": SymbolMap,
    "heatmap": Heatmap,
    "dimensions": Dimensions,
    "note": Note,
}
