"""Reads the rules of `access.rows` and `access.columns` with the table that they are about."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from operator import and_, or_

from dashboard.engine.engine import Engine
from dashboard.engine.widening import dated
from dashboard.layout.draft import parts_of, within
from dashboard.layout.entry import Entry, Report
from dashboard.layout.scope import USER, Scope
from dashboard.layout.sections.columns import parse_value, read_filters
from dashboard.model.clauses import EVERYTHING, NOTHING, Clause, Filter
from dashboard.model.column import Column, find_column
from dashboard.model.dimension import Value
from dashboard.model.errors import UserError
from dashboard.model.state import State

_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def ruled_engine(engine: Engine, state: State) -> Engine:
    """The table with the layout's calendar and types, by which a rule is read."""
    with suppress(UserError):  # a type that cannot hold is reported under `dimensions`
        engine = dated(engine, state.calendar)
        return engine.retyped(state.types)
    return engine


def check_scopes(section: Entry, engine: Engine) -> None:
    """Reports each rule of `access` that does not fit the table."""
    for rule in section["rows"].items():
        if rule["where"].is_mapping:
            _passing(rule["where"], engine.columns, None)
    for entry in section["columns"].fields().values():
        with entry.checking():
            find_column(engine.columns, entry.path[-1])


def rows_in(scope: Scope, columns: Mapping[str, Column]) -> Clause:
    """Raises if a rule does not fit the columns, which are those of a `ruled_engine`."""
    if scope.rows is None:
        return EVERYTHING
    clauses = []
    for where in scope.rows:
        report = Report(spellings=where.entry.report.spellings)
        clauses.append(_passing(replace(where.entry, report=report), columns, where.user))
        report.raise_mistakes()
    return reduce(or_, clauses, NOTHING)


def _passing(where: Entry, columns: Mapping[str, Column], user: str | None) -> Clause:
    """After a mistake, which goes to the report, the clause is only a stand-in."""
    filters: list[Filter] = []
    for name, entry in where.fields().items():
        if any(each.value == USER for each in within(entry)):
            with entry.checking():
                filters.append(_with_user(entry, find_column(columns, name), user))
        else:
            filters += read_filters(replace(where, value={name: entry.value}), columns).values()
        for each in (entry, *parts_of(entry)):
            if each["until"].value == "now":
                each["until"].refuse("a rule cannot follow the clock. Remove it.")
    if where.report.broken_columns.intersection(where.fields()):
        where.refuse("rests on a column that could not be computed. Mend that.")
    return reduce(and_, filters, EVERYTHING)


def _with_user(entry: Entry, column: Column, user: str | None) -> Filter:
    listed = (entry["in"] if entry.is_mapping and len(entry.value) == 1 else entry).items()
    if not listed or any(each.is_mapping or each.is_list for each in listed):
        raise UserError(f"{USER} stands alone or in a list of values, as in [{USER}, shared].")
    if column.type not in ("category", "text", "integer"):
        raise UserError(f"{USER} is a name, which no {column.type} column holds. Choose another.")
    values = [parse_value(each, column) for each in listed if each.value != USER]
    return Filter(column.name, values=(*values, *_as_values(user, column)))


def _as_values(user: str | None, column: Column) -> list[Value]:
    """A name is not parsed, or "07" and "7.0" would be taken for the user "7"."""
    if not user:
        return []
    if column.type == "integer":
        return [int(user)] if _WHOLE_NUMBER.fullmatch(user) else []
    return [user]
