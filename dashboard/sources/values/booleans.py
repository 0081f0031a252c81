"""Read cells as true and false."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks
from dashboard.sources.values.reading import Reading

# These can mean nothing else. The others need both words: a column of "NO" may be Norway.
_CERTAIN = [("true", "false"), ("wahr", "falsch"), ("vrai", "faux"), ("verdadero", "falso")]
_LIKELY = [("yes", "no"), ("y", "n"), ("t", "f"), ("ja", "nein"), ("oui", "non")]


def read_booleans(cells: pa.Array, options: ReadOptions) -> Reading | None:
    """The cells as booleans, if every one is a word of the same pair."""
    lower = pc.utf8_lower(cells)
    words = set(pc.unique(lower).slice(0, 100).drop_null().to_pylist())
    if options.true_values is not None or options.false_values is not None:
        true = {word.lower() for word in options.true_values or ("true",)}
        false = {word.lower() for word in options.false_values or ("false",)}
    else:
        pairs = [pair for pair in _CERTAIN if words <= set(pair)]
        pairs += [pair for pair in _LIKELY if words == set(pair)]
        true, false = ({pairs[0][0]}, {pairs[0][1]}) if pairs else (set(), set())
    if not words or not words <= true | false:
        return None
    values = pc.if_else(pc.is_valid(lower), pc.is_in(lower, pa.array(sorted(true))), None)
    remarks = Remarks(decided={"true_values": (*sorted(true),), "false_values": (*sorted(false),)})
    if words <= {"true", "false"}:
        return Reading(values, "boolean", remarks)
    remarks.notes.append(
        f"{', '.join(sorted(true))} is true and {', '.join(sorted(false))} is false."
    )
    no = cells.filter(pc.invert(values)).to_pylist() or sorted(false)
    yes = cells.filter(values).to_pylist() or sorted(true)
    return Reading(values, "boolean", remarks, words=(no[0], yes[0]))


def in_words(values: Any, words: tuple[str, str] | None) -> Any:
    """An array of booleans in the file's own `words` for false and true, if it has any."""
    if words is None or not pa.types.is_boolean(values.type):
        return values
    return pc.if_else(values, *(pa.scalar(each, pa.large_string()) for each in reversed(words)))
