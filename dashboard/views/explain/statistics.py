"""How far selected records differ from the others, and whether by chance, from counts in bins."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln, logsumexp

from dashboard.engine.contrasts import Counts

Numbers = NDArray[np.float64]

_TAIL_TERMS = 200


@dataclass(frozen=True)
class Part:
    """The bins that one filter lets pass, and how many selected records and others they hold.

    `choices` is the logarithm of the number of filters among which it was chosen.
    """

    bins: tuple[int, ...]
    selected: int
    others: int
    choices: float


def runs(counts: Counts) -> tuple[NDArray[np.intp], NDArray[np.intp], Counts]:
    """The first and last bin, and the counts, of each range that ends at cuts or is open."""
    bins = counts.shape[1] - 1
    at_cuts = np.arange(1, bins, 2)
    firsts, lasts = np.append(0, at_cuts), np.append(bins - 1, at_cuts[::-1])
    from_, to = np.nonzero(firsts[:, None] <= lasts)  # of equally good ones, the widest comes first
    first, last = firsts[from_], lasts[to]
    before = np.cumsum(counts, axis=1) - counts
    return first, last, before.take(last + 1, axis=1) - before.take(first, axis=1)


def widest_gap(counts: Counts, ordered: bool) -> Part:
    """The filter whose share of the selected records most exceeds its share of the others.

    On an ordered dimension it is a range or all but a range, and the gap is Kuiper's statistic.
    On a category it is any set, and the gap is the total variation distance.
    Missing values join it if they widen the gap.
    """
    selected, others = counts.sum(axis=1).tolist()
    lead = counts[0] * others - counts[1] * selected
    inside = lead > 0
    if ordered:
        first, last, held = runs(counts)
        leads = held[0] * others - held[1] * selected
        rest = lead[:-1].sum() - leads
        outside = rest.max() > leads.max()
        best = (rest if outside else leads).argmax()
        inside[:-1] = outside
        inside[first[best] : last[best] + 1] = not outside
        choices = math.log(4 * len(first))
    else:
        choices = set_choices(int(counts.any(axis=0).sum()), int(inside.sum()))
    hits, misses = counts[:, inside].sum(axis=1).tolist()
    return Part(tuple(np.flatnonzero(inside).tolist()), hits, misses, choices)


def set_choices(values: int, taken: int) -> float:
    """The logarithm of the number of ways to choose a size, and then a set of that size."""
    return math.log(max(values, 1)) + float(_log_ways(values, taken))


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
    hits = np.arange(part.selected, min(most, part.selected + _TAIL_TERMS) + 1)
    terms = _log_ways(selected, hits) + _log_ways(others, held - hits)
    if hits[-1] < most:  # the terms fall ever faster, so a geometric series bounds the rest
        terms[-1] -= math.log(-math.expm1(min(terms[-1] - terms[-2], -1e-12)))
    return min(0.0, float(logsumexp(terms) - _log_ways(selected + others, held)) + part.choices)


def agreement(held: Counts, selected: int, others: int) -> Numbers:
    """Matthews' correlation with the selection, of rules that hold `held[side, rule]` records."""
    hits, misses = held.astype(np.float64)
    inside = hits + misses
    spread = inside * (selected + others - inside) * selected * others
    return (hits * others - misses * selected) / np.sqrt(np.maximum(spread, 1.0))


def _log_ways(among: int, taken: int | NDArray[np.int64]) -> Numbers:
    return np.asarray(-math.log(among + 1) - betaln(among - taken + 1, taken + 1))
