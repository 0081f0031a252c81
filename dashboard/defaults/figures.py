"""The total that stands for a column: a sum where its values add up, and never across units."""

import json
from dataclasses import dataclass

from dashboard.defaults.candidates import Candidates
from dashboard.model.column import NUMBERS
from dashboard.model.measure import NamedMeasure
from dashboard.model.names import words_of
from dashboard.sources.expressions.syntax import quoted
from dashboard.suggest.units import unit_column
from dashboard.wording.formats import exact
from dashboard.wording.quantities import COUNT, total_of

TAKINGS = ("sales", "revenue", "turnover", "total", "amount", "profit")
_ADDING = {
    *TAKINGS,
    *("subtotal", "cost", "spend", "fare", "fee", "quantity", "qty", "sold", "count"),
    *("cases", "deaths", "births", "visits", "views", "clicks"),
}
_BILLED = {"total", "grand", "net", "gross", "order", "line", "invoice", "bill", "paid", "due"}
# A running total, a level or a figure for each unit does not, whatever it is of.
_LEVELS = {"cumulative", "cum", "running", "ytd", "balance", "unit", "index", "min", "max"}
_DISTINCT, _PEOPLE_IN_A_RATE = 0.9, 100_000


@dataclass(frozen=True)
class Figure:
    """`measure` is an expression, or else the name of its `definition`.

    Its column is `split_by` another if that says in which unit each value is.
    """

    measure: str = COUNT
    adds_up: bool = True
    definition: NamedMeasure | None = None
    split_by: str | None = None


def adds_up(found: Candidates, name: str) -> bool:
    """A wrong sum misleads more than a needless mean, so only its name or its owner can say so."""
    dimension, words = found.state.dimension(name), words_of(name)
    if dimension.role or found.roles[name] not in ("amount", "ordinal"):
        return dimension.role == "amount"
    if name == found.population:  # but not over the years, or for each of a town's customers
        people = found.sketch.values(name)
        return found.time is None and people.nunique() > _DISTINCT * len(people)
    # The total of `total_cholesterol` or `sleep_total` is within one record.
    said = {*words} if {*words} <= _BILLED else {*words} - {"total"}
    return bool(_ADDING & said) and not _LEVELS & said and not found.is_marked(name)


def figure_of(found: Candidates, name: str) -> Figure:
    """A sum or a mean, the rate of a yes or of the rarer of two values, or else the count."""
    column, dimension = found.columns[name], found.state.dimension(name)
    label = dimension.label or name
    if found.is_flag(name):
        held = quoted(name) if column.type == "boolean" else f"{quoted(name)} == 1"
        rate = NamedMeasure(f"mean({held})", f"Rate of {label}", format=".1%")
        return _named(found, f"{name} rate", rate, is_sum=False)
    if len(column.categories) == 2:
        _, rarer = min(zip(column.frequencies, column.categories, strict=True))
        held = f"{quoted(name)} == {json.dumps(rarer, ensure_ascii=False)}"
        words = f"Share with {label} {dict(dimension.labels).get(rarer) or exact(column, rarer)}"
        rate = NamedMeasure(f"mean({held})", words, format=".1%")
        return _named(found, f"{name} rate", rate, is_sum=False)
    if column.type not in NUMBERS:
        return Figure()
    is_sum = adds_up(found, name)
    how = "sum" if is_sum else "mean"
    total = total_of(how, name)
    if (unit := unit_column(found.columns, name)) is None:
        return (not is_sum and _for_each_head(found, name)) or Figure(total, is_sum)
    units = f'coalesce({quoted(unit)}, "")' if found.columns[unit].missing else quoted(unit)
    guarded = NamedMeasure(
        f"{total} if count_distinct({units}) == 1 else null",
        f"{how.title()} of {label}",
        format=dimension.format,
        better=dimension.better,
    )
    return _named(found, f"{name} {how}", guarded, is_sum=is_sum, unit=unit)


def _for_each_head(found: Candidates, name: str) -> Figure | None:
    """The mean of what grows with the population would only show where people live."""
    people, dimension = found.population, found.state.dimension(name)
    if not people or people == name or dimension.role or not found.sketch.grows_with(name, people):
        return None
    is_rare = found.sketch.values(name).sum() < found.sketch.values(people).sum() / 10
    times, heads = (f"{_PEOPLE_IN_A_RATE} * ", f"{_PEOPLE_IN_A_RATE:,} ") if is_rare else ("", "")
    rate = NamedMeasure(
        f"weighted_mean({times}{quoted(name)} / {quoted(people)}, {quoted(people)})",
        f"{dimension.label or name} per {heads}{found.state.dimension(people).label or people}",
        better=dimension.better,
    )
    return _named(found, f"{name} rate", rate, is_sum=False)


def _named(
    found: Candidates, stem: str, measure: NamedMeasure, *, is_sum: bool, unit: str | None = None
) -> Figure:
    """Under a name that means nothing else."""
    name = "_".join(words_of(stem))
    name = name if name.isidentifier() else f"of_{name}"
    known = found.state.measures
    while name in found.columns or known.get(name, measure).expression != measure.expression:
        name += "_"
    return Figure(name, is_sum, known.get(name, measure), unit)
