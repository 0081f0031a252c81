"""Selections that are kept under a name and a colour."""

from dataclasses import dataclass

from dashboard.model.clauses import Clause


@dataclass(frozen=True)
class NamedSelection:
    """One entry under `selections`. While it is `shown`, views draw its records in `color`."""

    name: str
    color: str
    clause: Clause
    shown: bool = True
