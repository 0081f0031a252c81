"""The view types that a layout can name."""

from collections.abc import Mapping

from dashboard.model.plugins import plugins
from dashboard.views.compare.view import Compare
from dashboard.views.dimensions.view import Dimensions
from dashboard.views.explain.view import Explain
from dashboard.views.heatmap.view import Heatmap
from dashboard.views.histogram.view import Histogram
from dashboard.views.map.view import SymbolMap
from dashboard.views.matrix.view import Matrix
from dashboard.views.note.view import Note
from dashboard.views.parallel.view import Parallel
from dashboard.views.records.view import RecordsTable
from dashboard.views.scatter.view import Scatter
from dashboard.views.similarity.view import Similarity
from dashboard.views.stars.view import Stars
from dashboard.views.treemap.view import Treemap
from dashboard.views.view import View

_BUILT_IN: dict[str, type[View]] = {
    "parallel": Parallel,
    "scatter": Scatter,
    "matrix": Matrix,
    "histogram": Histogram,
    "records": RecordsTable,
    "treemap": Treemap,
    "map": SymbolMap,
    "heatmap": Heatmap,
    "stars": Stars,
    "similarity": Similarity,
    "compare": Compare,
    "explain": Explain,
    "dimensions": Dimensions,
    "note": Note,
}
_ADDED = {name: view for name, view in plugins("brushline.views").items() if name not in _BUILT_IN}

VIEW_TYPES: Mapping[str, type[View]] = _BUILT_IN | _ADDED
