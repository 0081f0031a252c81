"""Gives each column a role, from its name and its values."""

import re
from collections.abc import Mapping

from dashboard.model.column import NUMBERS, Column
from dashboard.model.dimension import Role
from dashboard.model.names import is_named_as_code, noun_of, words_of
from dashboard.model.state import State

_INPUTS = {"in", "param", "params", "config", "hp", "hparams", "input"}
_OUTCOMES = {"out", "value", "values", "metric", "metrics", "objective", "output", "result"}
_SCORES = {"loss", "accuracy", "acc", "error", "auc", "f1", "rmse", "mae", "reward", "target"}
_CLASSES = {
    *("outcome", "churn", "churned", "attrition", "survived", "diagnosis", "fraud", "converted"),
}
# Whole numbers under such a heading say which one, and not how many.
_THINGS = {
    *("account", "customer", "employee", "household", "participant", "patient", "person"),
    *("player", "respondent", "subject", "user", "county", "district", "school", "site"),
    *("station", "store", "tract", "flight", "invoice", "item", "product", "route", "ticket"),
}
_PLACES = {"lat", "latitude", "lon", "lng", "long", "longitude", "city", "state", "country"}
_WEIGHT = re.compile(
    r"wgt|pweight|fnlwgt|(per|hh|final|samp) ?wg?t|wtss\w*|pspwght|dweight"
    r"|(sampl(e|ing)|survey|design|final|person|household|respondent|raked) (weight|wg?t)"
)
# The last is how the US Census Bureau heads its margins.
_UNCERTAINTY = re.compile(
    r"\b(margins? of error|moe|(standard|std) ?err(or)?|(ci|conf\w*) (low|up|high|int)\w*"
    r"|(low|up|high)\w* (ci|conf\w*))\b|. se$|\d \d{3}p?m$"
)
_RATES = {
    "rate",
    "ratio",
    "share",
    "percent",
    "pct",
    "per",
    "mean",
    "avg",
    "average",
    "median",
    "discount",
    "margin",
    "price",
}
_CALENDAR = {"quarter", "month", "week", "weekday", "day", "hour", "minute", "second", "year"}
_CYCLES = {7, 12, 24, 31, 52, 53, 60, 365, 366}
_FEW_STEPS, _FEW_THINGS = 10, 30


def role_of(column: Column, unit: str | None = None) -> Role:
    words = words_of(column.name) or ("",)
    is_number = column.type in NUMBERS
    # A prefix such as `in:` or `params_` names a group of columns.
    prefix = words[0] if len(words) > 1 and re.match(r"\w+?[:._/]", column.name) else ""
    is_year = (
        is_number and "year" in words and 1000 <= (column.low or 0) <= (column.high or 0) < 2300
    )
    is_clock = column.type == "integer" and "time" in words and 2300 <= (column.high or 0) <= 2400
    if column.type == "datetime" or is_year or is_clock:
        return "time"
    if column.type == "integer" and " ".join(words) in _THINGS:
        return "code" if (column.high or 0) - (column.low or 0) > _FEW_THINGS else "category"
    if is_named_as_code(column.name) and (
        column.type != "real" or column.is_whole or "seed" in words
    ):
        return "code"
    if is_number and _is_uncertainty(column.name):
        return "uncertainty"
    if prefix in _INPUTS and (prefix != "in" or ":" in column.name):
        return "input"
    if is_number and (
        (prefix in _OUTCOMES and (prefix != "out" or ":" in column.name)) or _SCORES & {*words}
    ):
        return "outcome"
    if is_number and words == ("value",):
        return "outcome"
    if (words[-1] in _CLASSES or words == ("class",)) and column.type != "text":
        return "outcome"
    if words[-1] in _PLACES and is_number == words[-1].startswith("l"):
        return "place"
    if not is_number:
        return "code" if column.type == "text" else "ordinal" if column.is_ordered else "category"
    if _WEIGHT.fullmatch(" ".join(words)):
        return "weight"
    low, high = column.low or 0, column.high or 0
    is_whole = column.type == "integer" or column.is_whole
    if unit == "%" or _RATES & {*words} or (column.type == "real" and 0 <= low <= high <= 1):
        return "rate"
    return "ordinal" if is_whole and high - low <= _FEW_STEPS else "amount"


def role_in(state: State, column: Column) -> Role:
    dimension = state.dimension(column.name)
    if not dimension.role and column.type in NUMBERS and _is_uncertainty(dimension.label or ""):
        return "uncertainty"
    return dimension.role or role_of(column, dimension.unit)


def _is_uncertainty(name: str) -> bool:
    return bool(_UNCERTAINTY.search(" ".join(words_of(name))))


def is_calendar_part(column: Column) -> bool:
    """Whether its whole numbers say when, as a month's do, by their name or their cycle."""
    low, high = column.low or 0, column.high or 0
    if not (column.type == "integer" or column.is_whole) or low < 0 or high > max(_CYCLES):
        return False
    spans_cycle = low <= 1 and (high + 1 in _CYCLES or (low == 1 and high in _CYCLES))
    return spans_cycle or noun_of(column.name) in _CALENDAR


def is_study(state: State, columns: Mapping[str, Column]) -> bool:
    """Whether the records are trials, with inputs and outcomes."""
    return {"input", "outcome"} <= {role_in(state, each) for each in columns.values()}
