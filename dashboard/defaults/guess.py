"""Guesses what a table is about, until its owner says."""

from collections.abc import Iterator

from dashboard.defaults.candidates import Candidates
from dashboard.defaults.figures import TAKINGS, adds_up
from dashboard.model.column import DISCRETE, DRAWABLE
from dashboard.model.names import noun_of, words_of

# What owners ask about first, in that order.
_HEADLINES = (*TAKINGS, "price", "salary", "wage", "pay", "income", "value", "score", "rating")
_MOST_CLASSES, _MOST_JUDGED = 10, 30


def guessed_about(found: Candidates) -> tuple[str, ...]:
    """A study is about the trade-off of its first two outcomes, and any other table one column."""
    outcomes = found.in_role("outcome")
    if found.is_study and outcomes:
        return tuple(outcomes[:2])
    return next(((name,) for name in _likely(found, outcomes)), ())


def _likely(found: Candidates, outcomes: list[str]) -> Iterator[str]:
    columns, useful = found.columns, found.useful
    measures = [name for name in useful if found.is_measure(name)]
    yield from found.years[-1:]
    yield from sorted(outcomes, key=lambda name: columns[name].type not in DISCRETE)
    if 3 * len(found.battery) >= len(useful):
        yield from found.battery
    nouns = {name: noun_of(found.state.dimension(name).label or name) for name in measures}
    named = [name for name in measures if nouns[name] in _HEADLINES]
    named = [name for name in named if nouns[name] != "total" or adds_up(found, name)]
    yield from sorted(named, key=lambda n: (_HEADLINES.index(nouns[n]), len(words_of(n))))
    yield from (name for name in measures if adds_up(found, name))
    *_, last = columns
    if len(useful) > 2 and useful[-1] == last and {*useful[:-1]} <= {*measures}:
        # Where all else is measured, the last column is by custom what that is to explain.
        is_class = found.is_kind(last, _MOST_CLASSES) or found.is_flag(last)
        yield from [last] if is_class or found.roles[last] == "amount" else []
    spread = [name for name in measures if found.roles[name] != "ordinal"][:_MOST_JUDGED]
    yield from (name for name in spread if not found.sketch.is_lopsided(name))
    yield from spread
    yield from (name for name in useful if found.is_kind(name) and found.roles[name] != "place")
    yield from measures
    yield from useful
    yield from (name for name, each in columns.items() if each.type in DRAWABLE)
