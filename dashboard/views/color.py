"""Gives each class of a dimension its colour. It depends on all records, never on the filters."""

from dataclasses import dataclass

import colorcet
import numpy as np

from dashboard.model.classes import Classes
from dashboard.model.column import DISCRETE, Column
from dashboard.model.scale import Scale
from dashboard.views.formats import MISSING, brief, exact

# Okabe and Ito's colours, then five of Paul Tol's: all told apart by colour-blind readers.
_QUALITATIVE = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
    *("#332288", "#999933", "#882255", "#44aa99", "#aa4499", "#ddcc77"),
)
_OTHER, _MISSING = "#8a8f98", "#b9a89a"
_STEPS = 32


@dataclass(frozen=True)
class Coloring:
    """`colors` and `labels` hold an entry for each class; an empty class has no label."""

    classes: Classes
    colors: tuple[str, ...]
    labels: tuple[str | None, ...]
    ends: tuple[str, str] | None = None  # of a continuous ramp


def commonest(column: Column, most: int) -> tuple[str | bool, ...]:
    """The `most` frequent categories, in axis order."""
    order = np.argsort(-np.array(column.frequencies), kind="stable")[:most]
    return tuple(column.categories[index] for index in sorted(order))


def coloring_of(column: Column, scale: Scale) -> Coloring:
    missing = MISSING if column.missing else None
    if column.type in DISCRETE:
        values = commonest(column, len(_QUALITATIVE))
        others = len(column.categories) - len(values)
        return Coloring(
            Classes(column.name, values),
            (*_QUALITATIVE[: len(values)], _OTHER, _MISSING),
            (
                *(exact(column, each) for each in values),
                f"{others:,} other" if others else None,
                missing,
            ),
        )
    edges = tuple(scale.number(step / _STEPS) for step in range(1, _STEPS))
    ramp = [colorcet.bmy[round(at)] for at in np.linspace(20, 225, _STEPS)]
    ends = brief(column, column.value(scale.low)), brief(column, column.value(scale.high))
    return Coloring(
        Classes(column.name, edges=edges), (*ramp, _MISSING), (*[None] * _STEPS, missing), ends
    )
