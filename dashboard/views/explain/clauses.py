"""What follows from clauses alone, without a look at any record."""

from itertools import chain
from typing import Any

from dashboard.model.clauses import And, Clause, Filter, Not, Range


def made_on(clause: Clause) -> list[str]:
    """The dimensions that a selection names, in its own order."""
    leaves = (each for each in clause.walk() if not each.children)
    names = ([axis.dimension for axis in each.scales] or sorted(each.dimensions) for each in leaves)
    return list(dict.fromkeys(chain.from_iterable(names)))


def both(one: Filter, other: Filter) -> Filter:
    """The filter that lets pass what two filters on one dimension both do."""
    ranges = (_overlap(a, b) for a in one.ranges for b in other.ranges)
    values = (v for a, b in ((one, other), (other, one)) for v in a.values if holds(b, v))
    return Filter(
        one.dimension,
        tuple(each for each in ranges if each),
        tuple(dict.fromkeys(values)),
        one.missing and other.missing,
    )


def holds(clause: Clause, value: Any) -> bool:
    """Whether filters on one dimension, and their negations, let a value pass that is present."""
    match clause:
        case And(parts):
            return all(holds(each, value) for each in parts)
        case Not(part):
            return not holds(part, value)
        case Filter(_, ranges, values):
            return value in values or any(_overlap(each, Range(value, value)) for each in ranges)
    raise TypeError(f"{clause!r} is not about one value")


def _overlap(one: Any, other: Any) -> Range | None:
    low = max((each.min for each in (one, other) if each.min is not None), default=None)
    ends = (each for each in (one, other) if each.max is not None)
    top: Any = min(ends, key=lambda each: (each.max, not each.excludes_max), default=Range())
    is_empty = None not in (low, top.max) and (
        low >= top.max if top.excludes_max else low > top.max
    )
    return None if is_empty else Range(low, top.max, top.excludes_max)
