"""Give every column a name of its own."""

from collections.abc import Sequence

from dashboard.model.errors import UserError
from dashboard.sources.remarks import Remarks, counted


def unique_headings(headings: Sequence[str], remarks: Remarks) -> list[str]:
    """The headings without padding, blank ones named by position and repeated ones numbered."""
    typed = [" ".join(line.strip() for line in text.strip().splitlines()) for text in headings]
    taken, seen, names = set(typed), set(), []
    for position, heading in enumerate(typed, 1):
        name = heading
        if not heading or heading in seen:
            stem = name = heading or f"column {position}"
            copy = 1
            while name in taken:
                copy += 1
                name = f"{stem} ({copy})"
            why = f'repeats the heading "{heading}"' if heading else "has no heading"
            remarks.notes.append(f'Column {position} {why}, so it is called "{name}".')
        taken.add(name)
        seen.add(name)
        names.append(name)
    return names


def replace_headings(found: Sequence[str], given: Sequence[str] | None) -> Sequence[str]:
    """The headings that the user gave, if any, which must be as many as the columns."""
    if given and len(given) != len(found):
        raise UserError(
            f"headings has {counted(len(given), 'name')} for {counted(len(found), 'column')}. "
            "Give one name for each."
        )
    return given or found
