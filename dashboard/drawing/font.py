"""How wide text is, so that labels are placed where they fit."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import takewhile

from dashboard.wording.fitting import start_of

FIRST, LAST = 32, 126  # the characters whose widths the browser measures
SMALL, NORMAL = 11.0, 12.0  # as in guides.css, before `Font.scale`
BOLD = 1.1  # how much wider bold letters are
BASE_SIZE = 13  # the `font_size` at which the scale is 1
SYSTEM = "system-ui, -apple-system, 'Segoe UI', Roboto, Inter, 'Helvetica Neue', Arial, sans-serif"
_GENERIC = r"(ui-)?(serif|sans-serif|monospace)|ui-rounded|system-ui|cursive|fantasy"


@lru_cache(64)
def family_of(names: str) -> str:
    """A `font-family` from the option `font`, with the system's fonts to fall back on."""
    listed = filter(None, map(str.strip, names.split(",")))
    quoted = (each if re.fullmatch(_GENERIC, each) else f"'{each}'" for each in listed)
    return ", ".join((*quoted, SYSTEM))


@dataclass(frozen=True)
class Font:
    """`widths` are in ems. Without them, every letter gets the room of a wide one.

    `scale` multiplies every size, here and in the styles.
    """

    widths: tuple[float, ...] = ()
    family: str = SYSTEM
    scale: float = 1.0

    def width(self, words: str, size: float = SMALL) -> float:
        return size * self.scale * sum(map(self._em, words))

    @cached_property
    def _em(self) -> Callable[[str], float]:
        return _ruler(self.widths)

    def fit(self, words: str, room: float, size: float = SMALL) -> str:
        """`words`, cut short with an ellipsis if need be; empty if not one letter fits.

        A number is kept whole or left out. To have it rounded instead, use `fitted`.
        """
        return self._cut(" ".join(words[:400].split()), room, size, start_of)

    def _cut(self, words: str, room: float, size: float, start: Callable[[str, int], str]) -> str:
        if self.width(words, size) <= room:
            return words
        room -= self.width("…", size)
        for kept, letter in enumerate(words):
            room -= self.width(letter, size)
            if room < 0:
                return (shown := start(words, kept)) and f"{shown}…"
        return words

    def wrap(self, words: str, room: float, size: float = SMALL) -> list[str]:
        """All of `words` in lines that fit. A word that is longer than a line is broken."""
        lines: list[str] = []
        for paragraph in words.splitlines():
            left = 0.0
            for word in paragraph.split():
                if (left := left - self.width(f" {word}", size)) >= 0:
                    lines[-1] += f" {word}"
                    continue
                lines.append("")
                left = room
                for letter in word:
                    if (left := left - self.width(letter, size)) < 0 and lines[-1]:
                        lines.append("")
                        left = room - self.width(letter, size)
                    lines[-1] += letter
        return lines

    def fit_name(self, words: str, room: float, size: float = SMALL) -> str:
        """As `fit`, but keeps a short last word, which is often all that tells names apart."""
        if words.lstrip("…").isdigit():  # a code, which says no amount
            return self._cut(words[:400], room, size, lambda code, kept: code[:kept])
        start, space, last = re.sub(r"[_/-](?=[^_/ -]*$)", " ", words).rpartition(" ")
        if self.width(words, size) > room and space and self.width(last, size) < room / 2.5:
            shortened = self.fit(start + "…", room - self.width(last, size), size)
            return shortened + last
        return self.fit(words, room, size)

    def fit_apart(self, names: Sequence[str], rooms: Sequence[float]) -> list[str]:
        """As `fit_name`, but names that would be cut alike show where they differ, or nothing."""
        short = [self.fit_name(name, room) for name, room in zip(names, rooms, strict=True)]
        for words in {each for each in short if each and short.count(each) > 1}:
            alike = [at for at, each in enumerate(short) if each == words]
            letters = zip(*(names[at] for at in alike), strict=False)
            shared = "".join(each[0] for each in takewhile(lambda own: len({*own}) == 1, letters))
            start = len(re.sub(r"[^\W_]{0,2}$", "", shared))
            rests = [self.fit_name(f"…{names[at][start:]}", rooms[at]) for at in alike]
            is_told = start and all(each[1:].count("…") == 0 for each in rests)
            for at, rest in zip(alike, rests, strict=True):
                stems = self._stems(names[at], rooms[at])
                short[at] = rest if is_told or not stems else stems
        return [each * (short.count(each) == 1) for each in short]

    def _stems(self, name: str, room: float) -> str:
        """Such as "trop. depr.", or nothing if that is too long or the name is one word."""
        words = re.split(r"[ _]+", name[:100])
        forms = (
            " ".join(each if len(each) <= size + 1 else f"{each[:size]}." for each in words)
            for size in (range(8, 1, -1) if len(words) > 1 else ())
        )
        return next((each for each in forms if self.width(each) <= room), "")


@lru_cache(16)
def _ruler(widths: tuple[float, ...]) -> Callable[[str], float]:
    """Gives the width of a letter, in ems."""

    @lru_cache(1024)
    def em(letter: str) -> float:
        if ord(letter) - FIRST in range(len(widths)):
            return widths[ord(letter) - FIRST]
        if unicodedata.combining(letter):
            return 0.0
        return 1.0 if letter == "…" or unicodedata.east_asian_width(letter) in "WF" else 0.66

    return em
