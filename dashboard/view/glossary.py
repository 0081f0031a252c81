"""The descriptions of measures and dimensions, for the page and the report."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from dashboard.model.errors import UserError
from dashboard.view.context import Context
from dashboard.view.registry import settings_in
from dashboard.view.settings import ColumnName, MeasureName


@dataclass(frozen=True)
class Term:
    """The page writes it as its `label`, or as its `heading`, which has its unit too."""

    label: str
    heading: str
    description: str


def page_terms(viewer: Context) -> list[Term]:
    """All that have a description, with the totals that views ask for by an expression."""
    state = viewer.state
    columns = (name for name, each in state.dimensions.items() if each.description)
    return _terms(viewer, [*columns, *state.measures, *(name for _, name in _named(viewer))])


def view_terms(viewer: Context, view: str) -> list[Term]:
    """Those that a view's settings name, the measures first."""
    names = (name for its_view, name in _named(viewer) if its_view == view)
    return _terms(viewer, sorted(names, key=viewer.columns.__contains__))


def _named(viewer: Context) -> Iterator[tuple[str, str]]:
    for view, _, setting, names in settings_in(viewer.state):
        if isinstance(setting, ColumnName | MeasureName):
            yield from ((view, name) for name in names if isinstance(name, str))


def _terms(viewer: Context, names: Iterable[str]) -> list[Term]:
    terms = []
    for name in dict.fromkeys(names):
        if name in viewer.columns:
            description = viewer.state.dimension(name).description
            terms.append(Term(viewer.label(name), viewer.heading(name), description or ""))
        else:
            with suppress(UserError):  # its view says what is wrong
                quantity = viewer.quantity(name)
                terms.append(Term(quantity.label, quantity.heading, quantity.description))
    return [each for each in terms if each.description]
