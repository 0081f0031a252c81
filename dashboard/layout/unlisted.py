"""For `upgrade.py`: the views that a layout of version 1 arranged without listing them.

Its `expanded`, `heights` and `widths` rest on which views there were, and on their grid.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice

from dashboard.defaults import with_first_dashboard
from dashboard.defaults.candidates import Candidates
from dashboard.defaults.completion import completed
from dashboard.engine.engine import Engine
from dashboard.model.column import NUMBERS, ORDERED
from dashboard.model.state import Grid, State, ViewSpec
from dashboard.suggest.column_choices import telling_dimensions, useful_dimensions
from dashboard.wording.quantities import total_of

_FEWEST_TO_GROUP, _MOST_MEASURES = 10, 30
_MOST_BETWEEN = 3  # views between the parallel coordinates and the records


def with_unlisted_views(engine: Engine, state: State) -> State:
    """Scales, colours, axes and the scatter's pair are those of today's first dashboard."""
    first = with_first_dashboard(engine, state, is_colored=False)
    found = Candidates(engine, first)
    specs = [ViewSpec("parallel")] if len(useful_dimensions(engine, first)) >= 2 else []
    specs += islice(_charts(found, found.place.values()), _MOST_BETWEEN - bool(found.place))
    specs += [ViewSpec("map", found.place)] if found.place else []
    today = {kind: first.views.get(kind) for kind in ("parallel", "scatter")}
    views = {
        spec.type: today.get(spec.type) or completed(spec, engine, first)
        for spec in (*specs, ViewSpec("records"))
    }
    return replace(first, views=views, grid=_grid(*views), heights=())


def _charts(found: Candidates, on_map: Collection[object]) -> Iterator[ViewSpec]:
    engine, state, sketch = found.engine, found.state, found.sketch
    times = [] if found.is_study else telling_dimensions(engine, state, 1, ("datetime",))
    measures = telling_dimensions(engine, state, _MOST_MEASURES, NUMBERS)
    numbers = [each for each in sketch.distinct(times + measures) if each not in (*times, *on_map)]
    categories = useful_dimensions(engine, state, ("category",))
    kinds = [name for name in categories if found.is_kind(name, engine.size)]
    is_many, has_pair = engine.size >= _FEWEST_TO_GROUP, len(numbers) >= 2
    is_bare = not (on_map or (times and is_many))
    if has_pair or (is_bare and len(useful_dimensions(engine, state, ORDERED)) > 1):
        yield ViewSpec("scatter")
    if not is_many:
        return
    if times and numbers and sketch.is_even(times[0]):
        moving = next(name for name in (*state.about, *numbers) if name in numbers)
        yield ViewSpec("histogram", {"dimension": times[0], "measure": total_of("mean", moving)})
    elif counted := times or ([] if has_pair else kinds or numbers):
        yield ViewSpec("histogram", {"dimension": counted[0]})
    if len(kinds) >= 2:
        yield ViewSpec("treemap")


def _grid(first: str, *rest: str) -> Grid:
    others = [*rest]
    if len(others) < 4:
        return ((first,) * len(others), tuple(others)) if first == "parallel" else ()
    beside = others.pop(-2)
    return (first, first, first, beside), (*others, others[-1])
