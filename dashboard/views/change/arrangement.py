"""Places the sentence, and below it as many waterfalls as fit."""

from collections.abc import Iterator

from dashboard.drawing.font import BOLD, SMALL, Font
from dashboard.drawing.guides import Guide, text
from dashboard.drawing.marks import Box
from dashboard.views.change.findings import Answer, Breakdown
from dashboard.views.change.sentence import Narrator
from dashboard.views.change.steps import Rounding, Step, inner_step, steps_of
from dashboard.views.change.waterfall import ROW, Waterfall

_EDGE, _GUTTER, _BETWEEN = 12, 28, 10  # pixels
_COLUMN = 340  # the least width of each of several waterfalls abreast
_SENTENCE, _LINE = 14, 19  # its size, as in change.css, and the height of a line
_FEWEST_STEPS, _MOST_STEPS = 3, 8


def arranged(
    answer: Answer, first: int, width: int, height: float, *, has_figures: bool
) -> tuple[list[Guide], tuple[Waterfall, ...]]:
    """The words on top, and the waterfalls from the `first` on. A low view has fewer steps."""
    inquiry, breakdowns, within = answer.inquiry, answer.breakdowns, answer.within
    viewer, quantity, best = inquiry.viewer, inquiry.quantity, breakdowns[0]
    font, row = viewer.font, ROW * viewer.font.scale
    rounding = Rounding.of(quantity, max(abs(answer.change), abs(best.parts.part).max()))
    narrator = Narrator(viewer, quantity, inquiry.sides, rounding)

    def steps(breakdown: Breakdown, most: int) -> list[Step]:
        found = steps_of(breakdown, answer.change, rounding, most)
        if within and breakdown is best:
            name = f"of which {narrator.name(within.breakdown, within.group)}"
            found.insert(1, inner_step(found[0], within, name, rounding))
        return found

    for most in range(_MOST_STEPS, _FEWEST_STEPS - 1, -1):
        sentence = narrator.sentence(best, steps(best, most), within)
        words = [*lines(sentence, font, width, style="sentence")]
        words += [*lines(narrator.span(*answer.ends), font, width, below=len(words))]
        top = len(words) * _LINE * font.scale + _BETWEEN
        if top + (most + 2 + bool(within)) * row <= height:
            break
    room = width - 2 * _EDGE + _GUTTER
    abreast = min(max(int(room // (_COLUMN * font.scale)), 1), len(breakdowns))
    falls: list[Waterfall] = []
    for start in range(first, len(breakdowns), abreast):
        band = [(each, steps(each, most)) for each in breakdowns[start : start + abreast]]
        tall = (max(len(own) for _, own in band) + 1) * row
        if falls and top + tall > height:
            break
        for at, (each, own) in enumerate(band):
            box = Box(_EDGE + at * room / abreast, top, room / abreast - _GUTTER, tall)
            heading = viewer.heading(each.column.name)
            falls.append(Waterfall(each, heading, own, box, font, rounding, has_figures))
        top += tall + _BETWEEN
    return words, tuple(falls)


def lines(
    words: str, font: Font, width: int, *, style: str = "", below: int = 0
) -> Iterator[Guide]:
    """Wrapped words, `below` so many other lines."""
    wrapped = font.wrap(words, max(width - 2 * _EDGE, 60), _SENTENCE * BOLD if style else SMALL)
    for at, line in enumerate(wrapped, below):
        yield text(f"start {style}", _EDGE, (at + 0.6) * _LINE * font.scale, line)
