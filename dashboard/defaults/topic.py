"""What a first dashboard is built around, and the columns that go with it."""

from functools import cached_property
from itertools import islice

from dashboard.defaults.bearing import strengths
from dashboard.defaults.candidates import Candidates
from dashboard.defaults.figures import TAKINGS, Figure, adds_up, figure_of
from dashboard.defaults.guess import guessed_about
from dashboard.defaults.records_over_time import RecordsOverTime
from dashboard.model.column import DISCRETE
from dashboard.model.measure import NamedMeasure
from dashboard.model.names import noun_of, words_of

_MOST_JUDGED = 24
_MOST_COLORS, _MOST_CONTROLS, _MOST_FIGURES = 10, 3, 3
_FEWEST_TO_COLOR = _FEWEST_TO_CONTROL = 100
_APART = 0.2  # of a measure's variance


class Topic:
    """Views total the `lead`: a number of `about`, or else its yes or no, or else its category."""

    def __init__(self, found: Candidates, about: tuple[str, ...]) -> None:
        self.found, self.about = found, about
        self.engine, self.state, self.columns = found.engine, found.state, found.columns
        times = [name for name in about if found.is_time(name)]
        self.time = next(iter(times), found.time)
        self.over_time = RecordsOverTime(found, self.time)
        others = [name for name in about if name not in times] or guessed_about(found)[:1]
        self.subjects = sorted(others, key=lambda n: (found.groups(n), not found.is_flag(n)))
        self.lead = next(iter(self.subjects), None)
        self.figure = figure_of(found, self.lead) if self.lead else Figure()
        self.unit = self.figure.split_by

    @cached_property
    def figures(self) -> list[Figure]:
        """Those of `about`, and beside a sum the table's other sums."""
        found, names = self.found, [*self.subjects]
        if self.lead and adds_up(found, self.lead):
            sums = [name for name in found.useful if adds_up(found, name)]
            sums.sort(key=lambda name: noun_of(name) not in TAKINGS)
            fresh = (name for name in sums if not self._restates(name))
            names += islice(fresh, _MOST_FIGURES - len(names))
        return [figure_of(found, name) for name in names]

    def definitions(self) -> dict[str, NamedMeasure]:
        return {each.measure: each.definition for each in self.figures if each.definition}

    @cached_property
    def bearing(self) -> list[str]:
        """The other dimensions, the most telling first. None restates `about`, or another."""
        found, placing = self.found, {*map(self.found.place.get, ("latitude", "longitude"))}
        names = [
            name
            for name in found.useful
            if name not in (*self.about, *self.subjects, *placing)
            and (self.columns[name].type not in DISCRETE or found.is_kind(name))
            and (self.columns[name].type != "datetime" or name == self.time)
            and not self._is_time_again(name)
        ]
        targets = [name for name in self.about if name not in self.subjects] or self.subjects
        each = [strengths(found, target, names) for target in targets]
        ranked = sorted(names, key=lambda name: -max((own[name] for own in each), default=0))
        fresh = (name for name in ranked if name != self.time and not self._restates(name))
        distinct = found.sketch.distinct(islice(fresh, 2 * _MOST_JUDGED))
        kept = {self.time, *islice(distinct, _MOST_JUDGED)}  # what grows steadily is no clock
        return found.sketch.varied(name for name in ranked if name in kept)

    @cached_property
    def kinds(self) -> list[str]:
        """The categories to group by, the one that the owner named first."""
        named = [name for name in self.subjects[1:] if self.found.groups(name)]
        others = (name for name in self.bearing if self.found.is_kind(name) and name != self.unit)
        return [*named, *others]

    @cached_property
    def numbers(self) -> list[str]:
        """The measures to plot against. Those with many values come first, as dots stack on few."""
        found = self.found
        named = [name for name in self.subjects[1:] if not found.groups(name)]
        others = (name for name in self.bearing if found.is_measure(name))
        return [*named, *sorted(others, key=found.sketch.has_few_values)]

    @cached_property
    def color(self) -> str | None:
        """The unit, a category of `about`, or one that sets the lead's values apart."""
        found = self.found
        named = (n for n in self.subjects if found.is_kind(n, _MOST_COLORS) or found.is_flag(n))
        if chosen := self.unit or next(named, None):
            return chosen
        few = [name for name in self.kinds if found.is_kind(name, _MOST_COLORS)]
        if len(self.kinds) == 1 and self.engine.size >= _FEWEST_TO_COLOR:
            return next(iter(few), None)  # it says what the records are
        if self.lead is None or self.columns[self.lead].type in DISCRETE:
            return None
        return next((n for n in few if found.sketch.separation(n, self.lead) >= _APART), None)

    def controls(self) -> tuple[str, ...]:
        """For the unit and, of many records over time or many answers, for when and who."""
        found, names = self.found, [self.unit]
        if self.engine.size >= _FEWEST_TO_CONTROL and not found.is_study:
            kinds = [name for name in self.kinds if name not in found.battery][:_MOST_CONTROLS]
            names += [self.time, *kinds] if kinds and (self.time or found.battery) else []
        return tuple(dict.fromkeys(name for name in names if name))

    def _is_time_again(self, name: str) -> bool:
        """As `date_number` is `date`. Values cannot tell that from what grows steadily."""
        if self.time is None or name == self.time:
            return False
        is_named_so = {*words_of(self.time)} < {*words_of(name)}
        return is_named_so and self.found.sketch.restates(name, self.time)

    def _restates(self, name: str) -> bool:
        sketch = self.found.sketch
        return any(name == each or sketch.restates(name, each) for each in self.subjects)
