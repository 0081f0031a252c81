"""Methods that the browser may call. Their annotations say which arguments are let through."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeVar

from pydantic import ConfigDict, ValidationError, validate_call

from dashboard.model.errors import UserError

Method = TypeVar("Method", bound=Callable[..., None])
# What the held keys ask of a pick: nothing, Shift, Alt, or Ctrl or Cmd.
Keys = Literal["replace", "add", "subtract", "toggle"]


def gesture(method: Method) -> Method:
    checked: Any = validate_call(config=ConfigDict(allow_inf_nan=False))(method)
    checked.is_gesture = True
    return checked


def perform(target: object, name: str, arguments: Mapping[str, Any]) -> None:
    method = getattr(type(target), name, None)
    if method is None or not getattr(method, "is_gesture", False):
        raise UserError(f'The page sent the unknown gesture "{name}". Reload the page.')
    try:
        method(target, **arguments)
    except ValidationError as error:
        problem = error.errors()[0]
        where = ".".join(map(str, problem["loc"]))
        raise UserError(f'The gesture "{name}" was refused: {where}: {problem["msg"]}.') from None
