"""Ranks the dimensions that bear on a column as Explain does, from a sample of the records."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from dashboard.defaults.candidates import Candidates
from dashboard.engine.analysis.differences.ranking import differences
from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Cells, Place
from dashboard.model.clauses import EVERYTHING, Clause, Records
from dashboard.model.column import NUMBERS
from dashboard.model.state import State
from dashboard.view.context import Context
from dashboard.views.explain.subject import Subject, goals_of, targeted

_SEARCHED, _A_SIDE = 20_000, 1000  # records
_MOST_GOALS, _MOST_RANKED = 3, 60


def strengths(found: Candidates, target: str, names: Sequence[str]) -> dict[str, float]:
    """From 0 to 1: how far each sets apart the records at an end, or with a value, of `target`."""
    best = dict.fromkeys(names, 0.0)
    for subject in _subjects(found, target) if names else ():
        sides = [_some(found.engine, side) for side in subject.sides]
        if not all(map(len, sides)):
            continue
        asked = (Cells(Records(tuple(rows)), (target, *names)) for rows in sides)
        chosen, others = map(found.engine.ask, asked)
        sample = found.engine.of_cells(pa.concat_tables([chosen, others]))
        ranked = _screened(found, names, chosen, others)
        for each in differences(sample, EVERYTHING, subject.chosen, ranked):
            best[each.dimension] = max(best[each.dimension], each.strength)
    return best


def _subjects(found: Candidates, target: str) -> Iterator[Subject]:
    viewer = Context(found.sketch.as_engine(), State())
    goals = goals_of(viewer, target)
    for goal in goals[: 1 if len(found.columns[target].categories) == 2 else _MOST_GOALS]:
        if subject := targeted(viewer, target, goal):
            yield subject


def _some(engine: Engine, side: Clause) -> list[int]:
    """Each side is sampled by itself, so that a rare value has records enough."""
    random = np.random.default_rng(0)
    if engine.size > _SEARCHED:
        side &= Records(tuple(np.unique(random.integers(engine.size, size=_SEARCHED)).tolist()))
    return sorted(random.permutation(engine.ask(Place(side, ())).ids)[:_A_SIDE].tolist())


def _screened(found: Candidates, names: Sequence[str], *sides: pa.Table) -> list[str]:
    """Of very many numbers, those whose means lie furthest apart."""
    numbers = [name for name in names if found.columns[name].type in NUMBERS]
    others = [name for name in names if found.columns[name].type not in NUMBERS]

    def gap(name: str) -> float:
        both = (side[name].to_numpy().astype(np.float64) for side in sides)
        one, other = (each[np.isfinite(each)] for each in both)
        if not (len(one) and len(other)):
            return 0.0
        with np.errstate(all="ignore"):
            return float(np.nan_to_num(abs(one.mean() - other.mean()) / (one.std() + other.std())))

    if len(numbers) > _MOST_RANKED:
        numbers = sorted(numbers, key=gap, reverse=True)[:_MOST_RANKED]
    return numbers + others
