"""The clauses that shapes drawn over the lines stand for. A point is (pixel across, position)."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from dashboard.model.clauses import NOTHING, Angle, Clause, Crossing, Point
from dashboard.model.scale import ABOVE, BELOW
from dashboard.views.parallel.geometry import Gap, Geometry

STEEPEST = ABOVE - BELOW


def crossing_box(geometry: Geometry, one: Point, other: Point) -> Clause | None:
    """The lines that cross the box between two corners."""
    first, last = sorted((one[0], other[0]))
    picked = NOTHING
    for gap in geometry.lined(geometry.gaps_between(first, last)):
        if geometry.curved:
            picked |= _curved(geometry, gap, *paths_in(gap, "box", (one, other)))
            continue
        corners = tuple(
            (gap.share(at), position) for at in (first, last) for _, position in (one, other)
        )
        picked |= Crossing(*gap.scales, corners)
    return None if picked == NOTHING else picked


def crossing_stroke(geometry: Geometry, points: Sequence[Point]) -> Clause | None:
    """The lines that a stroke through some points crosses."""
    picked = NOTHING
    for gap in geometry.lined(geometry.gaps_between(min(points)[0], max(points)[0])):
        for path in paths_in(gap, "stroke", points):
            straight = Crossing(*gap.scales, _hull(path))
            picked |= _curved(geometry, gap, path) if geometry.curved else straight
    return None if picked == NOTHING else picked


def paths_in(gap: Gap, tool: str, points: Sequence[Point]) -> list[list[Point]]:
    """The unbroken parts of a stroke, or a box's outline, in a gap, as (share, position)."""
    if tool == "stroke":
        pieces = [[at for at, _ in groupby(piece)] for piece in _pieces(gap, points)]
    else:
        (first, one), (last, other) = sorted((points[0], points[-1]))
        outline = [(first, one), (last, one), (last, other), (first, other)]
        pieces = [outline] if gap.right.at > first and gap.left.at < last else []
    return [[(gap.share(at), position) for at, position in piece] for piece in pieces]


def _curved(geometry: Geometry, gap: Gap, path: list[Point]) -> Crossing:
    before, left, right, after = geometry.course(gap)
    return Crossing(left, right, tuple(path), before, after)


def _pieces(gap: Gap, points: Sequence[Point]) -> Iterator[list[Point]]:
    """The unbroken parts of a stroke that lie in a gap."""
    piece: list[Point] = []
    for start, end in pairwise(points):
        if max(start[0], end[0]) < gap.left.at or min(start[0], end[0]) > gap.right.at:
            continue
        piece += [_cut(gap, start, end), _cut(gap, end, start)]
        if piece[-1] != end:
            yield piece
            piece = []
    if piece:
        yield piece


def _cut(gap: Gap, end: Point, other: Point) -> Point:
    """One end of a segment, moved along it into the gap."""
    at = min(max(end[0], gap.left.at), gap.right.at)
    if at == end[0]:
        return end
    return at, end[1] + (other[1] - end[1]) * (at - end[0]) / (other[0] - end[0])


def _hull(points: list[Point]) -> tuple[Point, ...]:
    """A line crosses an unbroken stroke just when it crosses its hull, which has few corners."""

    def side(ordered: list[Point]) -> list[Point]:
        kept: list[Point] = []
        for x, y in ordered:
            while len(kept) > 1:
                (x0, y0), (x1, y1) = kept[-2:]
                if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                    break
                kept.pop()
            kept.append((x, y))
        return kept

    return tuple(dict.fromkeys(side(sorted(points)) + side(sorted(points, reverse=True))))


def angle_between(geometry: Geometry, apex: Point, one: Point, other: Point) -> Angle | None:
    """The lines whose slope lies between those of two rays, in the gap that the rays enter."""
    reach = (one[0] + other[0]) / 2 - apex[0]
    # A finger that is meant to be on an axis may be a little on its far side.
    lean = min(abs(reach) / 2, geometry.spacing / 3, 20)
    gap = geometry.gap_at(apex[0] + (lean if reach >= 0 else -lean))
    if gap is None:
        return None
    least, most = sorted(rise_of(gap, apex, end, leftward=reach < 0) for end in (one, other))
    return Angle(*gap.scales, least, most)


def rise_of(gap: Gap, apex: Point, end: Point, *, leftward: bool = False) -> float:
    """How far a line along a ray rises across the gap. Past the vertical it stays steepest."""
    sign = -1 if leftward else 1
    run = max(sign * (end[0] - apex[0]), 1e-6) / (gap.right.at - gap.left.at)
    return min(max(sign * (end[1] - apex[1]) / run, -STEEPEST), STEEPEST)
