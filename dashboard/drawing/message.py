"""What a view says in place of its records when it has none to draw."""

from dashboard.drawing.font import Font
from dashboard.drawing.guides import Guide, text
from dashboard.drawing.marks import Box


def message(box: Box, font: Font, why: str, advice: str) -> tuple[Guide, Guide]:
    x, y = box.middle
    return (
        text("strong", x, y - 9, font.fit(why, box.width), why),
        text("", x, y + 9, font.fit(advice, box.width), advice),
    )


def none_active(table_size: int) -> tuple[str, str]:
    """Why no record is active, and what to do about it."""
    if not table_size:
        return "The table has no records.", "Records will show here once there are some."
    return "No record passes the filters.", "Widen or remove a filter."
