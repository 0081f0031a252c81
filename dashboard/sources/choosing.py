"""Pick one of the sheets, tables or members that a file holds."""

from collections.abc import Sequence

from dashboard.model.errors import NoRecordsError, UserError, did_you_mean
from dashboard.sources.remarks import Remarks, listed


def choose(
    option: str,
    wanted: str | None,
    names: Sequence[str],
    remarks: Remarks,
    first_table: str | None = None,
) -> str:
    """The name asked for, whatever its case, else `first_table`, else the only one there is."""
    remarks.offered[option] = list(names)
    if not names:
        raise NoRecordsError(f"has no {option} with data in it.")
    if wanted is not None:
        alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        if wanted not in names and len(alike) != 1:
            raise UserError(f'{option}: there is no "{wanted}". {did_you_mean(wanted, names)}')
        chosen, why = wanted if wanted in names else alike[0], "as asked"
    elif first_table is not None:
        chosen, why = first_table, "the first with a table"
    elif len(names) == 1:
        chosen, why = names[0], "the only one"
    else:
        raise UserError(f"holds {_listed(names)}. Set {option} to the one to read.")
    others = [name for name in names if name != chosen]
    rest = f" Set {option} to read another: {_listed(others)}." if others else ""
    remarks.notes.append(f'{option.capitalize()}: "{chosen}", {why}.{rest}')
    return chosen


def _listed(names: Sequence[str]) -> str:
    return listed([f'"{name}"' for name in names])
