"""The parallel coordinates of a first dashboard: what it is about, and what bears on that."""

from collections.abc import Sequence

from dashboard.defaults.completion import unless_set
from dashboard.defaults.topic import Topic
from dashboard.model.column import DISCRETE
from dashboard.model.state import ViewSpec

MOST_AXES = 9
_MOST_IN_A_STUDY, _MOST_OUTCOMES = 14, 4
_MOST_TRAITS = 3


def first_parallel(topic: Topic) -> ViewSpec | None:
    """Lines between two categories hide each other, so such axes stand together, with ribbons."""
    found, settings = topic.found, {}
    if axes := _in_own_order(topic):
        is_worded = all(topic.columns[name].type in DISCRETE for name in axes[:2])
        if topic.lead in found.battery:
            settings = {"ribbons" if is_worded else "jitter": True}
    else:
        named = [*dict.fromkeys([*topic.subjects, *topic.about])]
        axes = [*named, *topic.bearing[: MOST_AXES - len(named)]]
        kinds = {name for name in axes if topic.columns[name].type in DISCRETE}
        if len(kinds) >= 2:
            axes.sort(key=lambda name: (name in kinds) != (topic.lead in kinds))
            settings = {"ribbons": True}
    axes = axes if len(axes) >= 2 else found.useful[:MOST_AXES]
    if len(axes) < 2:
        return None
    return unless_set(topic.state, "parallel", axes=tuple(axes), **settings)


def _in_own_order(topic: Topic) -> list[str]:
    """Years and questions stand as the table has them, and a study's inputs before its outcomes."""
    found = topic.found
    others = [name for name in topic.about if name != topic.lead]
    if topic.lead in found.years:
        return [*dict.fromkeys([*spread_over(found.years, topic.lead), *others])]
    if topic.lead in found.battery:
        traits = [name for name in topic.bearing if name not in found.battery][:_MOST_TRAITS]
        return [*dict.fromkeys([*spread_over(found.battery, topic.lead), *others, *traits])]
    if found.is_study and found.roles.get(topic.lead or "") == "outcome":
        outcomes = [*dict.fromkeys([*topic.about, *found.in_role("outcome")])][:_MOST_OUTCOMES]
        inputs = [name for name in found.inputs if name not in outcomes]
        return [*inputs[: _MOST_IN_A_STUDY - len(outcomes)], *outcomes]
    return []


def spread_over(names: Sequence[str], wanted: str | None, most: int = MOST_AXES) -> list[str]:
    """No more than `most`, from the first to the last, with the `wanted` one."""
    count = min(len(names), most)
    places = {round(at * (len(names) - 1) / max(count - 1, 1)) for at in range(count)}
    return [name for at, name in enumerate(names) if at in places or name == wanted]
