"""Finds the column that says in which unit, or of what, each value of another is."""

from collections.abc import Mapping

from dashboard.model.column import Column
from dashboard.model.names import words_of

_CURRENCIES = {"currency", "ccy", "curr", "währung", "waehrung", "devise", "moneda", "valuta"}
_UNITS = {"unit", "units", "uom", "einheit", "unité", "unidad"}
# In a long table these say what its one column of values holds.
_INDICATORS = {
    *("indicator", "variable", "series", "measure", "metric", "parameter", "element", "statistic"),
    *("analyte", "pollutant", "characteristic"),
}
_VALUES = {"value", "values", "result", "reading", "measurement", "estimate", "val", "obs"}
_QUANTITIES = {"quantity", "qty", "count"}
_FILLERS = {"name", "code", "iso", "label", "of", "measure", "measurement", "type", "symbol", "id"}
_COMMON_CURRENCIES = {
    *("USD", "EUR", "GBP", "JPY", "CNY", "CHF", "CAD", "AUD", "NZD", "INR", "BRL", "MXN", "SEK"),
    *("NOK", "DKK", "PLN", "CZK", "ZAR", "SGD", "HKD", "KRW", "$", "€", "£", "¥"),
}


def unit_column(columns: Mapping[str, Column], name: str) -> str | None:
    """Of several, the one whose name is closest: `fee_currency` for `fee`. None if all agree."""
    words = {*words_of(name)}
    found = [
        (len(words & {*words_of(each.name)}), len(each.categories), -at, each.name)
        for at, each in enumerate(columns.values())
        if each.type == "category" and each.name != name and _governs(each, name)
    ]
    _, values, _, best = max(found, default=(0, 0, 0, None))
    return best if values > 1 else None


def _governs(column: Column, name: str) -> bool:
    own, words = words_of(column.name), {*words_of(name)}
    values = {str(each).upper() for each in column.categories}
    if _CURRENCIES & {*own} or 2 * len(values & _COMMON_CURRENCIES) > max(len(values), 2):
        is_converted = any(each.upper() in _COMMON_CURRENCIES for each in words)  # `amount_usd`
        return not (is_converted or words & _QUANTITIES)
    said = {*own} - _FILLERS or {*own}
    if said & _UNITS:  # a `business_unit` is none
        return said - _UNITS <= words | _VALUES | _QUANTITIES
    is_value = bool(words & _VALUES) or name.isdecimal() or words == {"amount"}
    return is_value and bool(said & _INDICATORS)
