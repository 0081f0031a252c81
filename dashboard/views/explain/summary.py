"""The lines above the ranking: the rule or why there is none, and buttons."""

from collections.abc import Sequence

from dashboard.drawing.guides import does
from dashboard.engine.analysis.differences.ranking import Difference
from dashboard.model.clauses import Filter
from dashboard.view.context import Context
from dashboard.views.explain.clauses import made_on
from dashboard.views.explain.flow import Flow
from dashboard.views.explain.rules import Rule
from dashboard.views.explain.subject import Subject, goals_of
from dashboard.views.explain.wording import condition, figures, rule_words, verdict
from dashboard.wording.formats import readable

_NAMED = 4  # more dimensions than this that are left out share one button
_LONG_BOUND = 16  # characters


def state_target(
    head: Flow, viewer: Context, name: str, goal: str, subject: Subject | None
) -> None:
    """Which records are targeted, and buttons for other goals."""
    head.words("label", "Target", tall=True)
    if subject and isinstance(subject.chosen, Filter):
        words, column = condition(viewer, subject.chosen), viewer.columns[name]
        if column.type == "real" and len(words) > _LONG_BOUND:
            (span,) = subject.chosen.ranges
            end = readable(column, span.max if span.min is None else span.min)
            words = f"{'up to' if span.min is None else 'from'} about {end}"
        head.pill("term", f"{viewer.label(name)} {words}")
    for other in goals_of(viewer, name):
        if other != goal:
            words = f"Aim at {other}"
            head.pill("action", words, **does("aim", words, name=name, goal=other))
    head.pill("out", "No target ×", **does("aim", "Explain the selection instead", name=None))
    head.line(2)


def state_rule(head: Flow, viewer: Context, rule: Rule, called: str, *, has_figures: bool) -> None:
    for at, each in enumerate(rule.filters):
        head.words("" if at else "label", "and" if at else "What sets them apart:", tall=True)
        head.pill("term", f"{viewer.label(each.dimension)} {condition(viewer, each)}")
    applies = does("apply_rule", "Apply as filters", shown=rule_words(viewer, rule))
    head.pill("action main", "Apply as filters", **applies)
    head.line(2)
    head.words("plain", verdict(rule, called))
    for measure, meaning in figures(rule, called) if has_figures else ():
        head.line()
        head.words("strong", measure)
        head.words("", meaning)
    head.line(2)


def absence(
    viewer: Context, subject: Subject | None, found: list[Difference], has_pairs: bool
) -> tuple[str, str]:
    """Why there is no rule."""
    if viewer.engine.size and not viewer.count(viewer.state.active):
        return "No record passes the filters", "Widen or remove a filter."
    chosen, others = map(viewer.count, subject.sides) if subject else (0, 0)
    called = subject.called if subject else "selected"
    if not chosen:
        return f"Nothing is {called}", "Select records in any view to see what sets them apart."
    if not others:
        return f"Every active record is {called}", "Remove a filter to have others to compare."
    if not found:
        return "No dimension to compare", "Choose some in the settings."
    if found[0].stands_out:
        return "No short rule fits", f"The {called} records differ, but in no simple way."
    if has_pairs:
        return "A pair stands out", "Two things matter together, and neither does alone."
    return "Nothing stands out", "A random selection of this size could differ as much."


def offer_subjects(head: Flow, viewer: Context, targets: Sequence[str]) -> None:
    state = viewer.state
    if 0 < viewer.count(state.active) < viewer.engine.size:
        words = "Turn the filters into a selection"
        head.pill("action main", words, **does("select_active", words))
    for each in state.selections:
        words = f"Explain {each.name}"
        head.pill("action", words, **does("select_named", words, name=each.name))
    for name in targets:
        words = f"What drives {viewer.label(name)}?"
        head.pill("action", words, **does("aim", words, name=name))


def offer_dimensions(
    head: Flow,
    viewer: Context,
    subject: Subject | None,
    found: list[Difference],
    out: Sequence[str],
) -> None:
    """Buttons that leave out the selection's own dimensions, and that take others back."""
    label, ranked = viewer.label, {each.dimension for each in found}
    if own := [name for name in (made_on(subject.chosen) if subject else ()) if name in ranked]:
        words = f"Leave out {', '.join(map(label, own))}"
        hint = f"{words}, on which the selection was made"
        head.pill("action", words, **does("leave_out", hint, names=own))
    if out:
        head.words("", "Without", tall=True)
        for names in [[name] for name in out] if len(out) <= _NAMED else [list(out)]:
            words = label(names[0]) if len(names) == 1 else f"{len(names)} dimensions"
            head.pill("out", f"{words} ×", **does("take_back", f"Take back {words}", names=names))
