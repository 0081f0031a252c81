"""Methods that the browser may call. Their annotations say which arguments are let through."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeVar

from pydantic import ConfigDict, ValidationError, validate_call

from dashboard.model.errors import UserError

Method = TypeVar("Method", bound=Callable[..., None])
# What the held keys ask of a pick: nothing, Shift, Alt, or Ctrl or Cmd.
Keys = Literal["replace", "add", "subtract", "toggle"]


def gesture(method: Method) -> Method:
    # Building all validators at import would delay a server's start by a tenth of a second.
    checked: Any = validate_call(config=ConfigDict(allow_inf_nan=False, defer_build=True))(method)
    checked.is_gesture = True
    return checked


def perform(targets: Iterable[object], name: str, arguments: Mapping[str, Any]) -> None:
    """The first of `targets` that has the gesture does it."""
    methods = ((each, getattr(type(each), name, None)) for each in targets)
    target, method = next(
        (pair for pair in methods if hasattr(pair[1], "is_gesture")), (None, None)
    )
    if method is None:
        raise UserError(f'The page sent the unknown gesture "{name}". Reload the page.')
    try:
        method(target, **arguments)
    except ValidationError as error:
        problem = error.errors()[0]
        where = ".".join(map(str, problem["loc"]))
        raise UserError(f'The gesture "{name}" was refused: {where}: {problem["msg"]}.') from None
