"""A split of one dimension into a few classes, by which records get a colour or a shape."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Classes:
    """Each of `values` is a class, and all other values share the next one. An ordered
    dimension is cut at `edges` instead (axis numbers; an edge belongs to the class above it).
    Missing values have the last class.
    """

    dimension: str
    values: tuple[str | bool, ...] = ()
    edges: tuple[float, ...] = ()

    @property
    def missing(self) -> int:
        return len(self.values) + len(self.edges) + 1
