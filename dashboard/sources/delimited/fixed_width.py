"""Finds the columns of text whose cells are aligned by spaces."""

import re
from collections import Counter
from collections.abc import Callable, Iterator

Gutters = tuple[tuple[int, int], ...]

_LEAST_LINES = 3
_STARS = re.compile(r"\*{3,}")  # they fill a field that has no value, so they touch its neighbours


def find_gutters(sample: str) -> Gutters:
    """The gaps in a rule, or else places that are blank all down the longest paragraph.

    One of a single place counts only beside numbers or padded words, as phrases have spaces too.
    """
    if rule := re.search(r"(?m)^-{2,}( +-{2,})+(?= *\r?$)", sample):
        return tuple(gap.span() for gap in re.finditer(" +", rule[0]))
    paragraphs = (each.expandtabs().splitlines() for each in re.split(r"\n\s*\n", sample))
    lines = [line for line in max(paragraphs, key=len) if re.search(r"\d", line) and line[0] != "#"]
    lines = lines[len(lines) // 8 : len(lines) - len(lines) // 8]
    if len(lines) < _LEAST_LINES:
        return ()
    width = max(map(len, lines))
    places = list(zip(*(line.ljust(width) for line in lines), strict=True))
    blanks = "".join(" " if set(each) == {" "} else "x" for each in places)

    def is_gutter(start: int, end: int) -> bool:
        reach = f"{blanks} ".index(" ", end)
        is_padded = any(re.match(r"\S  +[^\W\d]", line[start - 1 : reach]) for line in lines)
        return end - start > 1 or is_padded or "".join(places[start - 1]).replace(" ", "").isdigit()

    return tuple(
        run.span() for run in re.finditer(r"(?<=x) +(?=x)", blanks) if is_gutter(*run.span())
    )


def cut(line: str, gutters: Gutters) -> list[str]:
    """A line that runs across a gutter, as a title may, stays whole."""
    line, cuts = line.expandtabs(), [0]
    for start, end in gutters:
        gaps = list(re.finditer(" +", line.ljust(end)[start:end]))
        if not gaps:
            return [line.strip()]
        cuts.append(start + max(gaps, key=lambda gap: len(gap[0])).start())
    cells = [line[a:b].strip() for a, b in zip(cuts, [*cuts[1:], None], strict=True)]
    return cells if any(cells) else []


def aligned(lines: list[bytes], split: Callable[[bytes], list[bytes]]) -> Iterator[list[bytes]]:
    """The words of each line. A short one is cut at the spaces of the full line above it."""
    sizes = Counter(len(split(line)) for line in lines[:300] if line.strip())
    width, full = max(sizes, key=sizes.__getitem__, default=0), b""
    for line in lines:
        words = split(line)
        sign = words[:1] if words[:1] == [b"#"] else []
        if len(words) - len(sign) >= width or not words:
            full = line if len(words) - len(sign) == width else b""
        elif full and b"  " in line:
            own, above = (re.sub(r"^# ", "  ", each.decode().expandtabs()) for each in (line, full))
            gutters = tuple(gap.span() for gap in re.finditer(r"(?<=\S) +(?=\S)", above))
            cells = cut(_STARS.sub(lambda stars: " " * len(stars[0]), own), gutters)
            if len(cells) == width and " " not in "".join(cells):
                words = sign + " ".join(cells).rstrip().encode().split(b" ")
        yield words
