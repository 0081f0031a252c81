"""The columns from which a first dashboard chooses, by what they can do in it."""

from contextlib import suppress
from functools import cached_property

from dashboard.defaults.completion import completed
from dashboard.defaults.scales import year_columns
from dashboard.engine.engine import Engine
from dashboard.model.column import DISCRETE, NUMBERS
from dashboard.model.errors import UserError
from dashboard.model.names import words_of
from dashboard.model.state import Settings, State, ViewSpec
from dashboard.suggest.batteries import battery_of
from dashboard.suggest.column_choices import MANY_CATEGORIES, useful_dimensions
from dashboard.suggest.column_sample import Sketch
from dashboard.suggest.roles import is_calendar_part, is_study, role_in

_FEWEST_QUESTIONS, _FEWEST_MARKS = 3, 5
_FULL_MARKS = 5, 10, 100
_PEOPLE = {"pop", "population", "inhabitants", "residents"}
_NEARLY = 0.99  # as full as the fullest


class Candidates:
    """`useful` has no code, weight or margin of error, and nothing mostly empty if it can."""

    def __init__(self, engine: Engine, state: State) -> None:
        self.engine, self.state, self.columns = engine, state, engine.columns
        self.sketch = Sketch(engine)
        self.roles = {name: role_in(state, each) for name, each in self.columns.items()}
        self._varying = useful_dimensions(engine, state)
        filled = {n for n in self._varying if 2 * self.columns[n].missing <= engine.size}
        wanted = filled or set(self._varying)
        self.useful = [name for name in self.columns if name in wanted]
        self.is_study = is_study(state, self.columns)

    def in_role(self, role: str) -> list[str]:
        return [name for name in self.useful if self.roles[name] == role]

    def is_measure(self, name: str) -> bool:
        """Whether it is a number that says how much, and not when or where."""
        column = self.columns[name]
        is_when = is_calendar_part(column) and not self.state.dimension(name).role
        return column.type in NUMBERS and self.roles[name] not in ("time", "place") and not is_when

    def is_kind(self, name: str, most: int = MANY_CATEGORIES) -> bool:
        """Whether it is a category with few values, which records share."""
        column = self.columns[name]
        return column.type in DISCRETE and len(column.categories) <= min(most, self.engine.size / 2)

    def groups(self, name: str) -> bool:
        """Whether its values say which, and not how much."""
        return self.columns[name].type in DISCRETE or self.is_flag(name)

    def is_time(self, name: str) -> bool:
        """Whether it is a date or a year. A clock, such as 2359, is neither."""
        column = self.columns[name]
        is_year = column.type in NUMBERS and "time" not in name.casefold()
        return column.type == "datetime" or (is_year and self.roles[name] == "time")

    def is_flag(self, name: str) -> bool:
        """Whether it says yes or no, perhaps as 1 and 0."""
        column = self.columns[name]
        is_whole = column.type == "integer" or column.is_whole
        return column.type == "boolean" or (is_whole and (column.low, column.high) == (0, 1))

    def is_marked(self, name: str) -> bool:
        """Whether it is one of several marks out of 5, 10 or 100, whatever each is a mark for."""
        top = self.columns[name].high
        alike = (each for each in self.columns.values() if each.high == top)
        return top in _FULL_MARKS and len([*alike]) >= _FEWEST_MARKS

    @cached_property
    def population(self) -> str | None:
        """How many live in the place that a record stands for."""
        named = (n for n in self.useful if " ".join(words_of(n)).removeprefix("total ") in _PEOPLE)
        return next((n for n in named if self.is_measure(n) and self.roles[n] == "amount"), None)

    @cached_property
    def time(self) -> str | None:
        """The dashboard's own, or else the first of the fullest dates, or else a year."""
        if self.state.calendar.time:
            return self.state.calendar.time
        varying = set(self._varying)
        times = [e for name, e in self.columns.items() if name in varying and self.is_time(name)]
        held = {each.name: self.engine.size - each.missing for each in times}
        full = [each for each in times if held[each.name] >= _NEARLY * max(held.values())]
        return min(full, key=lambda each: each.type != "datetime").name if full else None

    @property
    def inputs(self) -> list[str]:
        """A study's, also those that only some trials have."""
        return [name for name in self._varying if self.roles[name] == "input"]

    @property
    def is_survey(self) -> bool:
        """Whether its battery has answers in words, or is much of the table."""
        is_worded = any(self.columns[name].categories for name in self.battery)
        return is_worded or 3 * len(self.battery) >= len(self.useful)

    @cached_property
    def years(self) -> list[str]:
        useful = set(self.useful)
        return sorted(name for name in year_columns(self.engine) if name in useful)

    @cached_property
    def battery(self) -> list[str]:
        useful = set(self.useful)
        questions = [name for name in battery_of(self.engine, self.state) if name in useful]
        is_worded = all(self.columns[name].categories for name in questions)
        return questions if len(questions) >= _FEWEST_QUESTIONS + (not is_worded) else []

    @cached_property
    def place(self) -> Settings:
        """A map finds its own columns, or else refuses. One place or two are not worth one."""
        with suppress(UserError):
            found = completed(ViewSpec("map"), self.engine, self.state).settings
            column = self.columns.get(found.get("place") or found.get("latitude", ""))
            is_empty = column and 2 * column.missing > self.engine.size
            is_few = column and 0 < len(column.categories) <= 2
            is_fixed = "latitude" in found and not any(
                self.columns[found[key]].low != self.columns[found[key]].high
                for key in ("latitude", "longitude")
            )
            if not (is_empty or is_few or is_fixed):
                return found
        return {}
