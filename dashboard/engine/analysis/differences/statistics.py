"""How far selected records differ from the others, and whether by chance, from counts in bins."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.analysis.differences.contrasts import Counts

Numbers = NDArray[np.float64]
Indices = NDArray[np.intp]

_TAIL_TERMS = 200
_STRAY = 0.02


@dataclass(frozen=True)
class Part:
    """The bins that one filter lets pass, and how many selected records and others they hold.

    `choices` is the logarithm of the number of filters among which it was chosen.
    """

    bins: tuple[int, ...]
    selected: int
    others: int
    choices: float

    @classmethod
    def of(cls, counts: Counts, inside: NDArray[np.bool_], ordered: bool) -> "Part":
        if inside[-1] and counts[0, -1] > 1:
            # Beside missing values, a stray record or two is chance and no pattern.
            beside = counts[0, :-1][inside[:-1]].sum()
            if beside < max(2, _STRAY * counts[0, -1]):
                inside = np.arange(len(inside)) == len(inside) - 1
        occupied = counts.any(axis=0)
        size, taken = int(occupied.sum()), int((occupied & inside).sum())
        # A run or its complement, with or without missing values; or a set of any size.
        runs, sets = math.log(2 * (size + 1) ** 2), math.log(size + 1) + _log_ways(size, taken)
        selected, others = counts[:, inside].sum(axis=1).tolist()
        bins = tuple(np.flatnonzero(inside).tolist())
        return cls(bins, selected, others, runs if ordered else sets)


@dataclass(frozen=True, eq=False)
class Runs:
    """Every way to filter by cuts: the bins from `start` to before `stop`, or else all `outside`.

    Either way each bound is a cut, and is included. Of ways that hold the same records, a single
    range comes first, and a wider one before a narrower.
    """

    bins: int
    start: Indices
    stop: Indices
    outside: NDArray[np.bool_]

    def held(self, counts: Counts) -> Counts:
        """`[side, way]`, without missing values."""
        before = np.cumsum(counts, axis=1) - counts
        within = before.take(self.stop, axis=1) - before.take(self.start, axis=1)
        return np.where(self.outside, before[:, -1:] - within, within)

    def inside(self, way: int, missing: bool) -> NDArray[np.bool_]:
        inside = np.full(self.bins, self.outside[way])
        inside[self.start[way] : self.stop[way]] ^= True
        inside[-1] = missing
        return inside


@lru_cache(32)
def runs_of(bins: int) -> Runs:
    cuts = np.arange(1, bins - 1, 2)
    starts, stops = np.append(0, cuts), np.append(bins - 1, cuts[::-1] + 1)
    first, last = np.nonzero(starts[:, None] < stops)
    low, high = np.triu_indices(len(cuts), 1)
    start = np.concatenate([[0], starts[first], cuts[low] + 1])  # the first way holds no value
    stop = np.concatenate([[0], stops[last], cuts[high]])
    return Runs(bins, start, stop, np.arange(len(start)) > len(first))


def widest_gap(counts: Counts, ordered: bool) -> Part:
    """The filter whose share of the selected records most exceeds its share of the others.

    On an ordered dimension it is a range or both tails, and the gap is Kuiper's statistic.
    On a category it is any set, and the gap is the total variation distance.
    Missing values join it if they widen the gap.
    """
    selected, others = counts.sum(axis=1).tolist()
    inside = counts[0] * others > counts[1] * selected
    if ordered:
        runs = runs_of(counts.shape[1])
        held = runs.held(counts)
        inside = runs.inside(int((held[0] * others - held[1] * selected).argmax()), inside[-1])
    return Part.of(counts, inside, ordered)


def usual_gap(counts: Counts, ordered: bool) -> float:
    """About the widest gap that a random selection of the same size has on average."""
    selected, others = counts.sum(axis=1).tolist()
    shares = counts.sum(axis=0) / (selected + others)
    spread = math.sqrt(1 / selected + 1 / others)
    # The mean absolute deviation is that of a normal curve, unless the bin is mostly empty.
    deviations = np.minimum(spread * np.sqrt(shares * (1 - shares) * 2 / math.pi), 2 * shares)
    of_sets = float(deviations.sum() / 2)
    return min(of_sets, spread * math.sqrt(math.pi / 2)) if ordered else of_sets


def log_chance(part: Part, selected: int, others: int) -> float:
    """The logarithm of a bound on the chance that a random selection yields as good a filter.

    It is Fisher's one-sided exact test, times the number of filters that were tried.
    """
    if part.selected * others <= part.others * selected:
        return 0.0
    held = part.selected + part.others
    most = min(held, selected)
    hits = np.arange(part.selected, min(most, part.selected + _TAIL_TERMS), dtype=np.float64)
    steps = np.log((selected - hits) * (held - hits) / ((hits + 1) * (others - held + hits + 1)))
    first = _log_ways(selected, part.selected) + _log_ways(others, part.others)
    terms = first + np.append(0, steps.cumsum())
    if part.selected + _TAIL_TERMS < most:
        # The terms fall ever faster, so a geometric series bounds the rest.
        terms[-1] -= math.log(-math.expm1(min(steps[-1], -1e-12)))
    return min(
        0.0, float(np.logaddexp.reduce(terms) - _log_ways(selected + others, held)) + part.choices
    )


def agreement(held: Counts, selected: int, others: int) -> Numbers:
    """Matthews' correlation with the selection, of rules that hold `held[side, rule]` records."""
    hits, misses = held.astype(np.float64)
    inside = hits + misses
    spread = inside * (selected + others - inside) * selected * others
    return (hits * others - misses * selected) / np.sqrt(np.maximum(spread, 1.0))


def _log_ways(among: int, taken: int) -> float:
    return math.lgamma(among + 1) - math.lgamma(taken + 1) - math.lgamma(among - taken + 1)


@cache
def special() -> Any:
    """SciPy's special functions, which the first picture should not wait for."""
    return import_module("scipy.special")
