"""How a measure counts looked-up values, as the end of its label."""

from collections.abc import Mapping

from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.once import keys_of
from dashboard.engine.aggregate.rows import Computed, text_of
from dashboard.engine.keyed import Keys, name_in
from dashboard.model.column import Column
from dashboard.model.state import State


def counting(measure: Measure, columns: Mapping[str, Column], state: State) -> str:
    """Such as " (once for each State)". Nothing where it counts the records' own values."""

    def once(keys: Keys) -> str:
        names = (name_in(key, columns) or key for key in keys)
        labels = " and ".join(state.dimension(name).label or name for name in names)
        return f"once for each {labels}" if keys else "once"

    def notes(part: Measure, is_one_of_several: bool) -> list[str]:
        if isinstance(part, Formula):
            return [note for _, each in part.parts for note in notes(each, True)]
        if isinstance(of := getattr(part, "of", None), Measure):
            return notes(of, is_one_of_several)
        if (keys := keys_of(part, columns)) is not None:
            return [
                f"{text_of(part.operands[0])} {once(keys)}" if is_one_of_several else once(keys)
            ]
        name = name_in(of.text, columns) if isinstance(of, Computed) and part.operands else None
        is_repeated = name is not None and columns[name].once_per is not None
        return ["for each record"] if is_repeated and not is_one_of_several else []

    said = ", ".join(dict.fromkeys(notes(measure, False)))
    return f" ({said})" if said else ""
