"""Where the rows of a partition lie on a projection's plane."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from dashboard.model.projection import Floats, Term, project

if TYPE_CHECKING:
    from dashboard.engine.partition import Partition


def places(part: Partition, terms: tuple[Term, ...]) -> Floats:
    """`[2, row]`. The picture and the clauses that are drawn on it read the same numbers."""

    def make() -> Floats:
        found = np.empty((2, part.size))
        for block in part.blocks():
            positions = (part.positions(term.axis, block) for term in terms)
            found[:, block] = project(terms, positions, found[:, block].shape[1])
        return found

    return part.by_column.get(("places", terms), make)
