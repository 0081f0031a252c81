"""Draws a battery: a band for each question, with a lane for each record state."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_

import numpy as np

from dashboard.charts.elements.bar_labels import part_labels
from dashboard.charts.scene import Scene
from dashboard.drawing.color import Coloring
from dashboard.drawing.color.legend import legend
from dashboard.drawing.color.schemes import two_sided
from dashboard.drawing.geometry.axes import Axis
from dashboard.drawing.geometry.bands import Lineup
from dashboard.drawing.geometry.panels import Margins, Panels
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.geometry.rulers import RowRuler, Ruler
from dashboard.drawing.guides import Guide, line, rect, stops, text
from dashboard.drawing.hatching import hatched, outline_of
from dashboard.drawing.marks import Box, Floats, packed
from dashboard.drawing.stacks import Pieces, tiles_of
from dashboard.engine.aggregate.groupings import one_of
from dashboard.engine.questions.points import Span
from dashboard.engine.questions.records import Cells
from dashboard.model.classes import Classes
from dashboard.model.clauses import Clause, Point, Records
from dashboard.model.column import Column
from dashboard.model.scale import Scale
from dashboard.view.uncertainty import Uncertainty
from dashboard.view.view import Focus, Frame, View
from dashboard.views.likert.tally import OUT_OF_BASE, Tally
from dashboard.wording.formats import records, share_text
from dashboard.wording.quantities import COUNT, Quantity
from dashboard.wording.shared_starts import differing_parts

MARGINS = Margins(top=8)
_PERCENT = Column("", "real", format=".0%")
_FILL, _SWATCH, _BETWEEN_TICKS = 0.78, 4, 44
_STEP = 0.1  # by which the axis grows, so that small changes leave it still


@dataclass(frozen=True)
class _ShareRuler(Ruler):
    """Shares grow to both sides of zero."""

    def below(self, plane: Plane, within: Span) -> list[Guide]:
        box, scale = plane.box, self.axis.scale
        least = _BETWEEN_TICKS * self.font.scale * (scale.high - scale.low) / max(box.width, 1)
        step = next((each for each in (0.1, 0.2, 0.25, 0.5) if each >= least), 1)
        guides = [line("rule", box.left, box.bottom, box.right, box.bottom)]
        for share in step * np.arange(math.ceil(scale.low / step), scale.high / step + 1e-9):
            x = float(plane.up(share))
            guides.append(line("rule", x, box.bottom, x, box.bottom + 4))
            guides.append(text("tick-x", x, box.bottom + 12, share_text(abs(share))))
        return guides


class Battery(Scene):
    """The first of the `tallies` is of the active records. `order` has the questions' places."""

    def __init__(
        self, view: View, questions: Sequence[str], tallies: Sequence[Tally], order: Sequence[int]
    ) -> None:
        self._viewer, self._questions, self._tallies = view.viewer, questions, tallies
        self._answers, self._order = tallies[0].answers, np.array(order)
        self._colors = two_sided(None, len(self._answers.values), self._answers.middle)
        panels = self._panels(Box(0, 0, view.width, view.height))
        plane = panels.plane()
        self._plane = replace(plane, bands=replace(plane.bands, fill=_FILL))
        self._least = Uncertainty.of(view).least
        self._pieces = [self._stacked(lane) for lane in range(len(tallies))]
        share = Quantity("", view.viewer.quantity(COUNT).measure, "Share", _PERCENT)
        labels = part_labels(self._pieces, share, view.viewer.font)
        box, zero = plane.box, plane.zero
        rule = line("rule inert", zero, box.top, zero, box.bottom)
        coloring = Coloring(Classes(""), self._colors, self._answers.words)
        stripes = hatched(view.id, outline_of(self._few_boxes()))
        self.frame = Frame(
            tiles_of(self._pieces),
            (*panels.guides(), rule, *stripes, *self._swatches(), *labels, self._stops()),
            legend=legend("", coloring),
            data={"band": None},
        )

    def focus(self, pointer: Point | None, record: int | None) -> Focus:
        if pointer is None:
            return Focus() if record is None else Focus(tuple(self._answered_by(record)))
        if not (self._plane.box.holds(*pointer) and (rows := self._plane.between(pointer))):
            return Focus()
        lane, slot = next(iter(self._touched([pointer])), (0, None))
        outline = self._outline(lane, slot) if slot is not None else ()
        tally, title = self._tallies[lane], self._viewer.label(self._questions[rows[0]])
        whose = f" ({tally.layer.title})" if tally.layer.is_picked else ""
        guides = rect("hovered", self._plane.whole(rows[0])), *outline
        return Focus(guides, title + whose, tuple(self._reading(tally, rows[0])))

    def clause_at(self, point: Point) -> Clause | None:
        return self.clause_in([point])

    def clause_in(self, points: list[Point]) -> Clause | None:
        return self._clause([slot for _, slot in self._touched(points)])

    def clause_of(self, stop: int, panel: int = 0) -> Clause | None:
        return self._clause([stop] if stop in self._pieces[0].slots else [])

    def _panels(self, whole: Box) -> Panels:
        font, edges = self._viewer.font, np.array([each.edges for each in self._tallies])
        low, high = (
            _STEP * max(math.ceil(e / _STEP - 1e-9), 1) for e in (-edges.min(), edges.max())
        )
        shares = Axis(_PERCENT, Scale("", low=-low, high=high), "Share of answers")
        names = tuple(self._viewer.label(self._questions[at]) for at in self._order)
        short = differing_parts(names)
        names = tuple(short.get(each, each) for each in names)
        rows = Axis(Column("", "category"), Scale("", flipped=True), "")
        ruler = RowRuler(rows, font, lineup=Lineup((*self._order.tolist(),), names))
        return Panels((_ShareRuler(shares, font, 3 * _SWATCH),), (ruler,), whole, MARGINS, True)

    def _lane(self, lane: int) -> tuple[Floats, Floats]:
        top, height = self._plane.bands.lane(lane, len(self._tallies))
        return top, np.maximum(height - 1, 1)

    def _stacked(self, lane: int) -> Pieces:
        """A piece's slot counts the answers of all questions."""
        tally, plane = self._tallies[lane], self._plane
        edges, shares = plane.up(tally.edges[self._order]), tally.shares[self._order]
        rows, answers = np.nonzero(shares > 0)
        boxes = plane.boxes(self._lane(lane), edges[:, :-1], edges[:, 1:])[:, rows, answers]
        slots, inks = self._order[rows] * shares.shape[1] + answers, packed(self._colors)[answers]
        return Pieces(tally.layer.name, boxes, inks, slots, answers, shares[rows, answers])

    def _few_boxes(self) -> Iterator[list[float]]:
        for tally, pieces in zip(self._tallies, self._pieces, strict=True):
            few = tally.few(self._least)[pieces.slots // len(self._colors)]
            yield from pieces.boxes.T[few].tolist()

    def _swatches(self) -> Iterator[Guide]:
        """Answers have the colours, so these say whose each lane is."""
        for lane, tally in enumerate(self._tallies if len(self._tallies) > 1 else ()):
            for top, height in zip(*self._lane(lane), strict=True):
                box = Box(self._plane.box.left + 2, float(top), _SWATCH, float(height))
                yield rect("inert", box, fill=tally.layer.color)

    def _stops(self) -> Guide:
        pieces, found = self._pieces[0], []
        for slot, share, sides in zip(
            pieces.slots.tolist(), pieces.values, pieces.boxes.T, strict=True
        ):
            question, answer = divmod(slot, len(self._colors))
            name = f"{self._viewer.label(self._questions[question])}: {self._answers.words[answer]}"
            found.append((slot, f"{name}, {share_text(share)}", Box(*sides.tolist())))
        return stops(found)

    def _touched(self, points: Sequence[Point]) -> Iterator[tuple[int, int]]:
        """The lane and the slot of each piece that the box around some points meets."""
        box = Box.around(points)
        for lane, pieces in enumerate(self._pieces):
            left, top, width, height = pieces.boxes
            across = (left <= box.right) & (left + width > box.left)
            meets = across & (top <= box.bottom) & (top + height > box.top)
            yield from ((lane, slot) for slot in pieces.slots[meets].tolist())

    def _clause(self, slots: Sequence[int]) -> Clause | None:
        """The records that gave any of these answers."""
        chosen: dict[str, list[object]] = {}
        for question, answer in (divmod(each, len(self._colors)) for each in sorted({*slots})):
            chosen.setdefault(self._questions[question], []).append(self._answers.values[answer])
        columns = self._viewer.engine.columns
        parts: list[Clause] = [one_of(columns[name], values) for name, values in chosen.items()]
        return reduce(or_, parts) if parts else None

    def _outline(self, lane: int, slot: int) -> Iterator[Guide]:
        pieces = self._pieces[lane]
        for sides in pieces.boxes.T[pieces.slots == slot].tolist():
            yield from (rect(style, Box(*sides)) for style in ("focus-halo", "focus"))

    def _answered_by(self, record: int) -> Iterator[Guide]:
        cells = self._viewer.engine.ask(Cells(Records((record,)), tuple(self._questions)))
        values = self._answers.values
        for at, name in enumerate(self._questions):
            if (value := cells[name][0].as_py()) in values:
                yield from self._outline(0, at * len(values) + values.index(value))

    def _reading(self, tally: Tally, question: int) -> Iterator[tuple[str, str]]:
        counts, size = tally.records[question].tolist(), len(self._colors)
        for words, share, count in zip(
            self._answers.words, tally.shares[question], counts, strict=False
        ):
            if count and not math.isnan(share):
                yield words, f"{share_text(share)} ({records(count)})"
        base = int(tally.bases[question])
        yield "Base", f"{'only ' if tally.few(self._least)[question] else ''}{records(base)}"
        if weightless := sum(counts[:size]) - base:
            yield "No weight", records(weightless)
        for words, count in zip(OUT_OF_BASE, counts[size:], strict=True):
            if count:
                yield words.capitalize(), records(count)
