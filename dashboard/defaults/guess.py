"""Guesses what a table is about, until its owner says."""

from collections.abc import Iterator
from itertools import islice

from dashboard.defaults.candidates import Candidates
from dashboard.defaults.figures import TAKINGS, adds_up
from dashboard.model.column import DISCRETE, DRAWABLE
from dashboard.model.names import noun_of, words_of

_MARKS = "score", "rating"
# What owners ask about first, in that order.
_HEADLINES = (*TAKINGS, "price", "salary", "wage", "pay", "income", "value", *_MARKS)
_MOST_CLASSES, _MOST_JUDGED, _SHORTEST_STEM = 10, 30, 4
_UNTREATED = {"placebo", "control", "sham"}


def guessed_about(found: Candidates) -> tuple[str, ...]:
    """A study is about the trade-off of two outcomes, and a trial about one column by its arms."""
    outcomes = found.in_role("outcome")
    if found.is_study and outcomes:
        return tuple(outcomes[:2])
    if (subject := next(_likely(found, outcomes), None)) is None:
        return ()
    arms = (name for name in found.useful if name != subject and _has_arms(found, name))
    return subject, *islice(arms, 1)


def _has_arms(found: Candidates, name: str) -> bool:
    values = found.columns[name].categories if found.is_kind(name, _MOST_CLASSES) else ()
    # A "Quality control" department is none, but a numbered "0_placebo" is.
    said = ([word for word in words_of(str(each)) if word.isalpha()] for each in values)
    return any(len(words) == 1 and words[0] in _UNTREATED for words in said)


def _is_in_title(found: Candidates, name: str) -> bool:
    """As `temp` is in "Temperatures"."""
    title, words = words_of(found.state.title), words_of(name)
    is_stem = len(words) == 1 and len(words[0]) >= _SHORTEST_STEM
    return is_stem and any(each.startswith(words[0]) for each in title)


def _likely(found: Candidates, outcomes: list[str]) -> Iterator[str]:
    columns, useful = found.columns, found.useful
    measures = [name for name in useful if found.is_measure(name)]
    yield from found.years[-1:]
    yield from sorted(outcomes, key=lambda name: columns[name].type not in DISCRETE)
    if 3 * len(found.battery) >= len(useful):
        yield from found.battery
    yield from (name for name in measures if _is_in_title(found, name))
    yield from _headlines(found, measures)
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


def _headlines(found: Candidates, measures: list[str]) -> list[str]:
    """Those that are named as one. Of several scores the last, since a total follows its parts."""
    nouns = {name: noun_of(found.state.dimension(name).label or name) for name in measures}

    def is_one(name: str) -> bool:
        if nouns[name] == "total":
            return adds_up(found, name)
        return nouns[name] in (_MARKS if found.is_marked(name) else _HEADLINES)

    def rank(name: str) -> tuple[int, int, int]:
        place = -measures.index(name) if nouns[name] == "score" else 0
        return _HEADLINES.index(nouns[name]), len(words_of(name)), place

    return sorted(filter(is_one, measures), key=rank)
