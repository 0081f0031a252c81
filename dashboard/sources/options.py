"""The reader's guesses that a user can override."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. A field left at None is detected."""

    separator: str | None = field(default=None, metadata={"help": "The character between cells."})
