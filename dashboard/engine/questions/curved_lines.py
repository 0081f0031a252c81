"""Questions about the curves between two axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np
from numpy.typing import NDArray

from dashboard.engine import curves
from dashboard.engine.cancellation import cancellable
from dashboard.engine.curve_sums import sum_curves
from dashboard.engine.engine import Question
from dashboard.engine.pairs import Weights, type_holding
from dashboard.engine.partition import Partition
from dashboard.engine.questions.records import Found, Nearest
from dashboard.engine.questions.tiled import Tiers, levels_in
from dashboard.engine.tallies import Change, tally
from dashboard.engine.threads import in_parallel
from dashboard.engine.vector import Rows
from dashboard.model.classes import Classes
from dashboard.model.clauses import Clause
from dashboard.model.scale import BOTTOM, TOP, Scale

Course = tuple[Scale, ...]  # four axes in a row; the gap is between the middle two

_DRAWN_AT_ONCE = 1 << 20
_BLOCK = 1 << 15
_PER_LEVEL = (TOP - BOTTOM) / 65536


@dataclass(frozen=True, eq=False)
class CurveSums(Question[Weights]):
    """The curves of some records as a picture: see `sum_curves`. `palette[class]` is RGB."""

    among: Clause
    course: Course
    height: int
    rows: tuple[int, int]
    width: int
    classes: Classes | None = None
    palette: NDArray[np.uint8] | None = None
    tiers: Tiers | None = None

    def answer(self, part: Partition) -> Weights:
        def fresh() -> Weights:
            return self._drawn(part, part.rows(self.among))

        def changed(before: Weights, change: Change) -> Weights:
            entering, leaving = np.split(change.rows, [change.entering])
            return before + self._drawn(part, entering) - self._drawn(part, leaving)

        palette = None if self.palette is None else self.palette.tobytes()
        subject = self.course, self.height, self.rows, self.width, self.classes, palette
        return tally(part, (subject, self.tiers), self.among, fresh, changed)

    def merge(self, answers: Sequence[Weights]) -> Weights:
        kind = type_holding(sum(int(each.max(initial=0)) for each in answers))
        return reduce(partial(np.add, dtype=kind), answers)

    def _drawn(self, part: Partition, rows: Rows) -> Weights:
        shape = self.width, self.rows[1] - self.rows[0], 1 if self.classes is None else 4
        sums, canvas = np.zeros(shape, np.uint32), (self.height, self.rows, self.width)
        for first in cancellable(range(0, len(rows), _DRAWN_AT_ONCE)):
            some = rows[first : first + _DRAWN_AT_ONCE]
            classes = None if self.classes is None else part.classes(self.classes).take(some)
            controls = _controls(part, self.course, some, self.tiers)
            sums += sum_curves(controls, *canvas, classes, self.palette)
        return sums


@dataclass(frozen=True)
class NearestCurve(Nearest):
    """As `NearestLine`, but it finds only a curve within `reach` pixels."""

    among: Clause
    course: Course
    share: float
    position: float
    width: float
    length: float
    reach: float

    def answer(self, part: Partition) -> Found:
        rows = part.rows(self.among)
        aim = (self.share, self.position), self.width, self.length, self.reach

        def search(first: int) -> tuple[float, int]:
            some = rows[first : first + _BLOCK]
            distance, index = curves.nearest(_controls(part, self.course, some), *aim)
            return distance, int(some[index]) + part.offset

        found = min(in_parallel(search, range(0, len(rows), _BLOCK)), default=(math.inf, 0))
        return None if found[0] == math.inf else found


def _controls(
    part: Partition, course: Course, rows: Rows, tiers: Tiers | None = None
) -> curves.Controls:
    levels = [levels_in(part, scale, tiers) for scale in course]
    found = np.empty((4, len(rows)), np.float32)
    step, foot = np.float32(_PER_LEVEL), np.float32(BOTTOM + _PER_LEVEL / 2)
    for first in cancellable(range(0, len(rows), _BLOCK)):
        some = rows[first : first + _BLOCK]
        places = (each.take(some) * step + foot for each in levels)
        found[:, first : first + _BLOCK] = curves.controls(*places)
    return found
