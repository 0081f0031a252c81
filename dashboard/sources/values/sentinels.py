"""Numbers that stand for a missing value, such as -999."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.model.names import is_named_as_code, words_of
from dashboard.sources.remarks import counted, listed
from dashboard.sources.values.reading import Reading

_USUAL = {-99, -99.9, -99.99, -999.25, -9998, -32767, -32768} | {
    sign * float(digit * whole + "." + digit * fraction)
    for sign, digit in ((1, "9"), (-1, "9"), (-1, "8"), (-1, "7"))
    for whole in range(3, 10)
    for fraction in range(5)
}
_MONEY = {"price", "cost", "amount", "sales", "revenue", "fee", "total", "profit", "balance"}
_NUMBER = r"(?<![\w.-])[\"']?(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)[\"']?(?![\w%/-]|\.\d)"
_GAP = r"(?:missing|no[ _]?data|fill[ _]?value|not available)"
_DECLARATION = re.compile(
    rf"(?i){_GAP}(?:[ _a-z]{{0,40}}? ?(?:[:=]| (?:is|are|as|by|with|coded))|[ _]value)"
    rf" *\(?{_NUMBER}"
    rf"|{_NUMBER} *(?:[:=]|is|for|means|marks|denotes|indicates|represents) *(?:an? )?{_GAP}"
)


def declared_in(prose: str) -> set[float]:
    """Those of comments such as "Missing values: -1" and "-9.99 means no data"."""
    return {float(before or after) for before, after in _DECLARATION.findall(prose)}


def without_sentinels(name: str, reading: Reading, declared: set[float]) -> Reading:
    """A column of numbers, less the markers that fill it or lie beyond all its other values."""
    values, candidates = reading.values, _USUAL | declared
    if values.type not in (pa.int64(), pa.float64()) or reading.noun == "time":
        return reading
    if candidates.isdisjoint(pc.min_max(values).as_py().values()):
        return reading
    numbers = values.to_numpy().astype(np.float64, copy=False)
    is_candidate = np.asarray(pc.is_in(numbers, pa.array(candidates, pa.float64())))
    others = numbers[np.isfinite(numbers) & ~is_candidate]
    ends = np.array([others.min(), others.max()] if len(others) else [])
    is_money = reading.unit not in (None, "%") or not _MONEY.isdisjoint(words_of(name))

    def is_marker(value: float) -> bool:
        if len(ends) and ends[0] < value < ends[1]:
            return False
        distance = np.abs(ends - value).min(initial=np.inf)
        if value in declared:  # unless it is just the next step of the others
            steps = np.diff(np.unique(others)) if value >= 0 else np.empty(0)
            return not len(steps) or bool(distance > np.median(steps))
        if value > 0:  # 999 is also a common price, count and code
            is_quantity = not (is_money or is_named_as_code(name))
            return is_quantity and bool(value > 10 * np.abs(ends).max(initial=99))
        # A single loss or refund may well be the only negative amount.
        may_be_a_loss = is_money and (-value in numbers or (numbers == value).sum() == 1)
        if not len(ends) or (ends[0] > value / 10 and not may_be_a_loss):
            return True
        return bool(distance > max(-value / 2, np.ptp(ends) * 2 / 3))

    markers = [each for each in np.unique(numbers[is_candidate]).tolist() if is_marker(each)]
    if not markers:
        return reading
    marked = np.isin(numbers, markers)
    reading.remarks.warnings.append(
        f"{listed([f'{each:.15g}' for each in markers])} read as missing in "
        f"{counted(int(marked.sum()), 'cell')}. To keep such numbers, set missing: []."
    )
    return replace(reading, values=pc.if_else(marked, None, values))
