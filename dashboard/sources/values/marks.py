"""Marks beside numbers: flags such as `4.3 p`, DR and CR, and -999 for no value."""

from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.sources.remarks import Remarks, listed, quoted
from dashboard.sources.values.reading import matches

FLAG = r" +[bcdefnprsuz]{1,3}| ?[*†‡#]{1,3}| ?[(\[][a-zA-Z]{1,2}[)\]]"
_NINES = {
    sign * (10**digits - less)
    for sign in (1, -1)
    for digits in range(2, 7)
    for less in (1, 0.1, 0.01)
} - {99, 99.9, 99.99}
_FAR = 3  # times the range of the other values


def without_marks(cells: pa.Array, remarks: Remarks) -> pa.Array:
    """Letters after every number are its unit, unless they can only mean provisional or such."""
    sided = matches(cells, r".*\d ?(?i:DR|CR)\.?")
    if sided.any():
        remarks.inferred = True
        remarks.warnings.append(
            "DR is read as negative and CR as positive. To keep them as typed, "
            "list the column in text_columns."
        )
        cells = pc.replace_substring_regex(cells, r"^(.*\d) ?(?i:DR)\.?$", r"-\1")
        return pc.replace_substring_regex(cells, r"(\d) ?(?i:CR)\.?$", r"\1")
    flagged = matches(cells, rf".*\d(?:{FLAG})")
    if flagged.any() and matches(cells, r".*\d( [ep]{1,2})?").any():
        flags = pc.struct_field(pc.extract_regex(cells.filter(flagged), f"(?P<flag>{FLAG})$"), 0)
        remarks.inferred = True
        shown = listed([quoted(each) for each in pc.unique(flags).to_pylist()])
        remarks.notes.append(f"read without the flags after numbers: {shown}.")
        return pc.replace_substring_regex(cells, f"(?:{FLAG})$", "")
    return cells


def point_out_nines(
    columns: Mapping[str, tuple[pa.ChunkedArray, pa.ChunkedArray]], remarks: Remarks
) -> None:
    """`columns` has each one's cells as typed, and its numbers."""
    found: dict[str, list[str]] = {}
    for name, (cells, values) in columns.items():
        ends = _NINES & set(pc.min_max(values).as_py().values())
        if not ends:
            continue
        is_nines = pc.is_in(values.cast(pa.float64(), safe=False), pa.array(sorted(_NINES)))
        low, high = pc.min_max(values.filter(pc.invert(is_nines))).as_py().values()
        for end in ends if low is not None else ():
            if max(low - end, end - high) > _FAR * (high - low) or end < -99 < 0 <= low:
                found.setdefault(cells.filter(pc.equal(values, end))[0].as_py().strip(), []).append(
                    quoted(name)
                )
    if found:
        names = listed(list(dict.fromkeys(name for each in found.values() for name in each)))
        remarks.warnings.append(
            f"{' and '.join(found)} in {names} may mark missing values, but count as numbers. "
            f"If they are markers, set missing: [{', '.join(found)}]."
        )
