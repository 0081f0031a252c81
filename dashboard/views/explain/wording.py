"""Filters, shares and a rule's counts in words."""

from dashboard.model.clauses import Filter
from dashboard.views.explain.rules import Rule
from dashboard.views.explain.terms import MOST_VALUES
from dashboard.views.formats import MISSING, exact, filter_text
from dashboard.views.viewer import Viewer


def percent(share: float) -> str:
    """Only none is 0%, and only all is 100%."""
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1:
        return ">99.9%"
    return f"{share:.0%}" if 0.1 <= share <= 0.95 or share in (0, 1) else f"{share:.1%}"


def condition(viewer: Viewer, clause: Filter) -> str:
    """As on a chip, but with every value of a set that a rule may hold."""
    column = viewer.columns[clause.dimension]
    words = filter_text(column, clause, viewer.state.dimension(column.name).unit)
    size = len(clause.values)
    if 0 < size <= MOST_VALUES and size <= len(column.categories) - size:
        names = [exact(column, each) for each in clause.values]
        return ", ".join(names + [MISSING] * clause.missing)
    return words.replace(", ", " or ") if clause.ranges else words


def verdict(rule: Rule) -> list[tuple[str, str]]:
    """Each measure, and what it means."""
    usual = percent(rule.selected / rule.active)
    return [
        (
            f"Precision {percent(rule.precision)}",
            f"{rule.hits:,} of its {rule.held:,} records are selected; {usual} of all active are.",
        ),
        (
            f"Recall {percent(rule.recall)}",
            f"It holds {rule.hits:,} of the {rule.selected:,} selected.",
        ),
    ]
