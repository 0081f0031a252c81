"""The views of a first dashboard. Each answers one question on its topic, if the table can."""

from collections.abc import Callable

from dashboard.defaults.axes import first_parallel, spread_over
from dashboard.defaults.completion import completed, unless_set
from dashboard.defaults.topic import Topic
from dashboard.model.column import DISCRETE, NUMBERS
from dashboard.model.names import words_of
from dashboard.model.state import ViewSpec
from dashboard.view.spans import suitable_period
from dashboard.wording.quantities import COUNT
from dashboard.wording.shared_starts import shared_start

_FEWEST_TO_GROUP, _FEWEST_IN_A_BOX = 10, 5
_MOST_LINES, _MOST_BOXES, _MOST_PANELS, _MOST_RANKED = 8, 8, 4, 1000
_PERIODS, _MOST_QUESTIONS = (24, 110), 20
_FOR_A_SUM, _FOR_A_MEAN = 8, 40  # records in a period
_NEARLY_ALL = 0.9  # a few members may lack a code


def first_views(topic: Topic) -> dict[str, ViewSpec]:
    """By their types, which are their ids. Of two of one type, the first is taken."""
    views: dict[str, ViewSpec] = {}
    for spec in (ask(topic) for ask in _questions(topic)):
        if spec and spec.type not in views:
            views[spec.type] = spec
    views["records"] = ViewSpec("records")
    return {name: completed(spec, topic.engine, topic.state) for name, spec in views.items()}


def _questions(topic: Topic) -> list[Callable[[Topic], ViewSpec | None]]:
    """The weightiest first: of a number its boxes, and of a yes, a category or a panel its bars."""
    if topic.lead is None:
        return []
    is_ranked = topic.found.groups(topic.lead) or _member(topic)
    sooner, later = (_ranking, _spread) if is_ranked else (_spread, _ranking)
    return [_headline, _answers, _trend, sooner, first_parallel, _map, _fit, later]


def _view(topic: Topic, kind: str, /, **settings: object) -> ViewSpec:
    given = {key: each for key, each in settings.items() if each is not None}
    return unless_set(topic.state, kind, **given)


def _measure(topic: Topic) -> str | None:
    """None counts the records."""
    return None if topic.figure.measure == COUNT else topic.figure.measure


def _headline(topic: Topic) -> ViewSpec:
    measures = tuple(dict.fromkeys([*(each.measure for each in topic.figures), COUNT]))
    if unit := next((each.split_by for each in topic.figures if each.split_by), None):
        return _view(topic, "pivot", rows=(unit,), measures=measures, totals=False, shade=False)
    is_dated = topic.time and topic.columns[topic.time].type == "datetime"
    time = topic.time if is_dated else None
    return _view(topic, "numbers", title="Overall", measures=measures, time=time)


def _answers(topic: Topic) -> ViewSpec | None:
    questions = tuple(spread_over(topic.found.battery, topic.lead, _MOST_QUESTIONS))
    is_asked = topic.lead in questions or topic.found.is_survey
    if not (questions and is_asked):
        return None
    title = shared_start(topic.found.battery) or None
    return _view(topic, "likert", title=title, questions=questions)


def _trend(topic: Topic) -> ViewSpec | None:
    found = topic.found
    if topic.lead in found.years:
        return _view(topic, "trend", years=tuple(found.years), few_records=0, **_panels(topic))
    if topic.time is None:
        return None
    split = (name for name in (*topic.subjects, topic.color) if name and name != topic.lead)
    by = topic.unit or next((name for name in split if _has_lines(topic, name)), None)
    if _measure(topic) is None and topic.lead and topic.columns[topic.lead].type in DISCRETE:
        by = topic.lead
    return _view(
        topic,
        "trend",
        time=topic.time,
        every=_period(topic, topic.time),
        measure=_measure(topic),
        by=by,
        few_records=0 if topic.over_time.is_complete and not topic.figure.adds_up else None,
    )


def _has_lines(topic: Topic, name: str) -> bool:
    return topic.found.is_kind(name, _MOST_LINES) or topic.found.is_flag(name)


def _period(topic: Topic, time: str) -> str | None:
    """Records that come when they will need periods long enough to hold several."""
    column, (fewest, most) = topic.columns[time], _PERIODS
    if column.type != "datetime":
        return None
    if topic.figure.adds_up:
        count = topic.engine.size // _FOR_A_SUM
    else:
        count = most if topic.over_time.is_complete else topic.engine.size // _FOR_A_MEAN
    span = column.low or 0, column.high or 0
    return suitable_period(topic.engine, time, span, min(max(count, fewest), most))


def _spread(topic: Topic) -> ViewSpec | None:
    """A number's boxes by a category, or a category's by a number."""
    lead, found = topic.lead or "", topic.found
    if lead in found.battery or lead in found.years:
        return None
    if found.groups(lead):
        value, by = next(iter(topic.numbers), None), lead
    else:
        boxed = (name for name in topic.kinds if _fills_boxes(topic, name) or name in topic.about)
        value, by = lead, topic.unit or next(boxed, "")
    if not (value and by and topic.engine.size >= _FEWEST_TO_GROUP):
        return None
    return _view(topic, "box", value=value, by=by)


def _fills_boxes(topic: Topic, name: str) -> bool:
    count = len(topic.columns[name].categories)
    return count <= min(_MOST_BOXES, topic.engine.size / _FEWEST_IN_A_BOX)


def _ranking(topic: Topic) -> ViewSpec | None:
    """The figure by a category that has no boxes, or else by name; failing that, the values."""
    lead, measure = topic.lead or "", _measure(topic)
    kinds = [name for name in topic.kinds if name not in topic.found.battery]
    if measure is None:
        return _view(topic, "histogram", dimension=lead, labels=True)
    if (boxes := _spread(topic)) and (len(kinds) > 1 or not topic.figure.adds_up):
        kinds = [name for name in kinds if name != boxes.settings.get("by")]
    if by := _member(topic) or next(iter(kinds), None) or _naming(topic) or _coded_trait(topic):
        return _view(
            topic,
            "histogram",
            dimension=by,
            measure=measure,
            labels=True,
            few_records=0 if _is_census(topic, by) else None,
            **_panels(topic),
        )
    if topic.engine.size < _FEWEST_TO_GROUP or topic.unit:
        return None
    return _view(topic, "histogram", dimension=lead)


def _member(topic: Topic) -> str | None:
    """A panel's members are ranked, unless they are its units or the owner names other groups."""
    member = topic.over_time.member
    is_open = not any(map(topic.found.groups, topic.subjects))
    return member if is_open and member != topic.unit else None


def _coded_trait(topic: Topic) -> str | None:
    """A survey in codes has no categories: who answered is told by short runs of numbers."""
    found = topic.found
    traits = (n for n in topic.bearing if found.roles[n] == "ordinal" and n not in found.battery)
    return next(traits, None) if topic.lead in found.battery else None


def _is_census(topic: Topic, by: str) -> bool:
    """Whether each value is one record or one member of a panel, so that few are no sample."""
    count, member = len(topic.columns[by].categories), topic.over_time.member
    is_member = member is not None and count >= _NEARLY_ALL * len(topic.columns[member].categories)
    return is_member or by == topic.state.label or 2 * count > topic.engine.size


def _label(topic: Topic) -> str | None:
    return topic.state.label if topic.engine.size <= _MOST_RANKED else None


def _naming(topic: Topic) -> str | None:
    """A category with many values, such as a product, or else the records' own names."""
    many = (n for n in topic.found.useful if topic.columns[n].categories and n not in topic.about)
    label = _label(topic)
    names = [label] if label and topic.columns[label].type not in NUMBERS else []
    others = (n for n in many if not topic.found.is_kind(n) and n != topic.unit)
    return next(iter([*others, *names]), None)


def _panels(topic: Topic) -> dict[str, object]:
    return {"facet": topic.unit, "max_panels": _MOST_PANELS} if topic.unit else {}


def _fit(topic: Topic) -> ViewSpec | None:
    """A number against the most telling one. A category colours the two most telling."""
    lead, found, numbers = topic.lead or "", topic.found, topic.numbers
    if lead in found.battery and not {*numbers[:1]} & {*topic.about}:
        return None
    if found.groups(lead):
        return _view(topic, "scatter", x=numbers[1], y=numbers[0]) if len(numbers) > 1 else None
    if lead in found.years and len(topic.subjects) == 1:
        numbers = [name for name in found.years if name != lead]
    if not numbers:
        return None
    is_trade_off = found.is_study and len(topic.subjects) > 1
    is_fitted = topic.engine.size >= _FEWEST_TO_GROUP and not (topic.unit or is_trade_off)
    return _view(
        topic,
        "scatter",
        x=numbers[0],
        y=lead,
        fit="linear" if is_fitted else None,
        jitter=any(map(found.sketch.has_few_values, (lead, numbers[0]))) or None,
    )


def _map(topic: Topic) -> ViewSpec | None:
    """Sums are circles. Other figures fill countries and states, or else colour the circles."""
    where, measure, lead = topic.found.place, _measure(topic), topic.lead or ""
    if not where or measure is None or lead in where.values():
        return _view(topic, "map", **where) if where else None
    place, panels = where.get("place"), _panels(topic)
    is_size = topic.figure.adds_up or lead in topic.found.years
    if is_size and (topic.columns[lead].low or 0) >= 0:
        return _view(topic, "map", **where, size=measure, **panels)
    if place and "city" not in words_of(place):
        few = 0 if _is_census(topic, place) else None
        return _view(topic, "map", place=place, fill=measure, few_records=few, **panels)
    return _view(topic, "map", **where, color=measure if place else lead, **panels)
