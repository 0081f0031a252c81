"""Names that start alike, such as a survey's questions, by the parts in which they differ."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile

_LONG_START, _LONG_NAME, _SENTENCE = 10, 18, 30  # letters
_WORD = re.compile(r"(?<![^\W_])[^\W\d_]|(?<=[a-z])[A-Z]")
_BRACKETED = re.compile(r"([^\[\]]*)\]|([^()]*)\)")


def differing_parts(names: Iterable[str]) -> dict[str, str]:
    """For the long names that share a long start: what follows it, after an ellipsis."""
    return {name: f"…{_unbracketed(rest)}" for name, rest in _rests({*names}).items()}


def shared_start(names: Sequence[str]) -> str:
    """That of all the names, if it is a sentence's worth."""
    cut = _cut([*names]) if len(names) > 1 else 0
    return names[0][:cut].rstrip(" -:[(_") if cut >= _LONG_NAME else ""


def _rests(names: set[str]) -> dict[str, str]:
    families = defaultdict(list)
    for name in names:
        families[name[:_LONG_START]].append(name)
    found: dict[str, str] = {}
    for family in families.values():
        if len(family) > 1 and max(map(len, family)) > _LONG_NAME and (cut := _cut(family)):
            if cut < _SENTENCE and 2 * len(family) < len(names):
                continue  # among other names, a few words are all that says what these are
            rests = {name: name[cut:] for name in family}
            further = _rests({*rests.values()})
            found |= {name: further.get(rest, rest) for name, rest in rests.items()}
    return found if len({*found.values()}) == len(found) else {}


def _cut(family: list[str]) -> int:
    """The last start of a word that they reach together. A bare number keeps the word before it."""
    places = zip(*family, strict=False)
    shared = len([*takewhile(lambda letters: len({*letters}) == 1, places)])
    cuts = range(shared, _LONG_START - 1, -1)
    return next((at for at in cuts if all(_WORD.match(name, at) for name in family)), 0)


def _unbracketed(rest: str) -> str:
    """Forms write an item as in `How good is it? [Price]`, and the cut takes the first bracket."""
    return rest[:-1] if _BRACKETED.fullmatch(rest) else rest
