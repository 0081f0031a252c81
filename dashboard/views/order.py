"""The order and visibility of dimensions, which axes and tables share.

Any view with an `axes` setting takes part.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from dashboard.model.state import State


def order_of(state: State, columns: Iterable[str]) -> list[str]:
    """Every column: those of the layout's `order`, or else those on axes, come first.

    Dimensions that have an axis in the first view with axes always stand in the order of those.
    """
    axes = list(dict.fromkeys(next(iter(_axes_by_view(state).values()), ())))
    names = list(dict.fromkeys([*(state.order or axes), *columns]))
    following = iter(axes)
    return [next(following) if name in axes else name for name in names]


def reordered(state: State, order: Sequence[str]) -> State:
    """`order` lists every column. All axes follow it."""
    place = {name: index for index, name in enumerate(order)}
    for view, axes in _axes_by_view(state).items():
        state = state.with_settings(view, {"axes": tuple(sorted(axes, key=place.__getitem__))})
    return replace(state, order=tuple(order))


def _axes_by_view(state: State) -> dict[str, tuple[str, ...]]:
    found = {view: state.settings(view).get("axes") for view in state.views}
    return {view: axes for view, axes in found.items() if axes}
