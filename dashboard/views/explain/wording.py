"""Filters and a rule's counts in words."""

from dashboard.model.clauses import Filter
from dashboard.view.context import Context
from dashboard.views.explain.rules import Rule
from dashboard.views.explain.terms import MOST_VALUES
from dashboard.wording.formats import exact, filter_text, missing_word, share_text


def condition(viewer: Context, clause: Filter) -> str:
    """As on a chip, but with every value of a set that a rule may hold."""
    column = viewer.columns[clause.dimension]
    words = filter_text(column, clause, viewer.state.dimension(column.name).unit)
    size = len(clause.values)
    if 0 < size <= MOST_VALUES and size <= len(column.categories) - size:
        names = [exact(column, each) for each in clause.values]
        return ", ".join(names + [missing_word(column)] * clause.missing)
    return words.replace(", ", " or ") if clause.ranges else words


def rule_words(viewer: Context, rule: Rule) -> str:
    return " and ".join(f"{each.dimension} {condition(viewer, each)}" for each in rule.filters)


def verdict(rule: Rule, called: str) -> str:
    """How well the rule fits, for a reader who knows neither precision nor recall."""
    if rule.hits == rule.held + rule.unjudged == rule.selected:
        return f"This describes all of the {called} records, and no others."
    covered = "all" if rule.hits == rule.selected else share_text(rule.recall)
    known = " with a value" if rule.unjudged else ""
    return (
        f"This describes {covered} of the {called} records. Among records like this{known}, "
        f"{share_text(rule.precision)} are {called}, against "
        f"{share_text(rule.selected / rule.active)} overall."
    )


def figures(rule: Rule, called: str) -> list[tuple[str, str]]:
    """Each measure, and what it means."""
    usual = share_text(rule.selected / rule.active)
    hits = f"{rule.hits:,} of its {rule.held + rule.unjudged:,} records are {called}"
    meaning = f"{hits}; {usual} of all active are."
    if rule.unjudged:
        meaning = (
            f"{hits}, {rule.held - rule.hits:,} are not, and {rule.unjudged:,} with no value "
            f"take no part; {usual} of all with a value are."
        )
    return [
        (f"Precision {share_text(rule.precision)}", meaning),
        (
            f"Recall {share_text(rule.recall)}",
            f"It holds {rule.hits:,} of the {rule.selected:,} {called}.",
        ),
    ]
