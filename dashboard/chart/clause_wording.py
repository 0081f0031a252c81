"""Any filter or selection in words."""

from dashboard.chart.context import Context
from dashboard.chart.formats import records
from dashboard.model.clauses import And, Clause, Filter, Not, Or, Pareto, Records, Text

_MOST_PARTS = 8
_WAYS = {"max": "highest", "min": "lowest"}


def in_words(viewer: Context, clause: Clause) -> str:
    match clause:
        case Filter(name):
            return f"{viewer.label(name)}: {viewer.filter_words(clause)}"
        case And(parts) | Or(parts) if parts:
            said = [_enclosed(viewer, each) for each in parts[:_MOST_PARTS]]
            said += [f"{len(parts) - _MOST_PARTS:,} more"] * (len(parts) > _MOST_PARTS)
            return (" and " if isinstance(clause, And) else " or ").join(said)
        case And() | Or():
            return "all records" if isinstance(clause, And) else "no record"
        case Not(part):
            return f"not ({in_words(viewer, part)})"
        case Text(query):
            return f"records that hold “{query}”"
        case Records(ids):
            return f"{records(len(ids))} picked by hand"
        case Pareto(objectives):
            aims = (f"{_WAYS[way]} {viewer.label(name)}" for name, way in objectives)
            return f"the best trade-offs of {' and '.join(aims)}"
    names = dict.fromkeys(viewer.label(each.dimension) for each in clause.scales)
    return f"a shape drawn on {', '.join(names)}"


def _enclosed(viewer: Context, clause: Clause) -> str:
    words = in_words(viewer, clause)
    return f"({words})" if isinstance(clause, And | Or) else words
