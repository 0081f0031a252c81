"""Declares a layout key as a dataclass field, from which it is read, written and documented."""

from dataclasses import MISSING, Field, field, fields, is_dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

ColumnKey = Annotated[str, "column"]
Expression = Annotated[str, "expression"]


def key(
    meaning: str,
    default: Any = None,
    *,
    required: bool = False,
    bounds: tuple[float, float] | None = None,
    bare: bool = False,
) -> Any:
    """The value of a `bare` key may stand alone, in place of a mapping with only that key."""
    about = {"help": meaning, "required": required, "bounds": bounds, "bare": bare}
    if default == {}:
        return field(default_factory=dict, metadata=about)
    return field(default=MISSING if required else default, metadata=about)


def declared(model: Any) -> dict[str, Field[Any]]:
    """The keys of a dataclass. Anything else has none."""
    return (
        {each.name: each for each in fields(model) if each.metadata} if is_dataclass(model) else {}
    )


def given_type(annotation: Any) -> Any:
    """Without the None that stands for a key that is left out."""
    if get_origin(annotation) in (Union, UnionType):
        return next(each for each in get_args(annotation) if each is not NoneType)
    return annotation
