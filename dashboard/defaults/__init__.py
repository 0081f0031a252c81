"""The first dashboard of a table: views that are built around what it is `about`."""

from dataclasses import replace

from dashboard.defaults.arrangement import arranged_first
from dashboard.defaults.candidates import Candidates
from dashboard.defaults.guess import guessed_about
from dashboard.defaults.scales import with_first_scales
from dashboard.defaults.topic import Topic
from dashboard.defaults.views import first_views
from dashboard.engine.engine import Engine
from dashboard.model.state import Color, State
from dashboard.suggest.batteries import survey_weight
from dashboard.wording.shared_starts import differing_parts, shared_start


def with_first_dashboard(
    engine: Engine, state: State, *, is_colored: bool, is_labelled: bool = True
) -> State:
    """For a layout that lists no views. What it does set stays."""
    if weight := survey_weight(engine, state):
        state = state.with_dimension(weight, role="weight")
    candidates = Candidates(engine, with_first_scales(engine, state))
    candidates.state = _with_short_questions(candidates)
    topic = Topic(candidates, state.about or guessed_about(candidates))
    built = _built(topic, state.color if is_colored else None)
    label = state.label if is_labelled else state.label or topic.over_time.member
    return replace(built, label=label, controls=state.controls or topic.controls())


def built_around(engine: Engine, state: State, about: tuple[str, ...]) -> State:
    """With new views and colours. Filters, selections and definitions stay."""
    state = replace(state, tabs=(), tab=0, widths=(), expanded=None)
    return _built(Topic(Candidates(engine, state), about), None)


def _with_short_questions(found: Candidates) -> State:
    """The start that a battery's questions share is said once, as the title of their bars."""
    state = found.state
    for name, part in differing_parts(found.battery).items() if shared_start(found.battery) else ():
        state = state.with_dimension(name, label=state.dimension(name).label or part.lstrip("…"))
    return state


def _built(topic: Topic, color: Color | None) -> State:
    views = first_views(topic)
    grid, heights = arranged_first(views, topic.columns)
    state = replace(
        topic.state,
        about=topic.about,
        measures={**topic.state.measures, **topic.definitions()},
        color=color or Color(topic.color),
        views=views,
        grid=grid,
        heights=heights,
    )
    if color is None:
        state = state.with_chosen("", {"color": state.color})
    for view_id, spec in views.items():
        state = state.with_chosen(view_id, spec.settings)
    return state
