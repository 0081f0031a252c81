"""Packs a frame's arrays into one buffer, as each would cost two messages on the socket."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray


def packed(message: object) -> tuple[str, bytes]:
    """Its JSON, in which each array gives its place in the bytes. `marks.js` unpacks them."""
    parts = bytearray()

    def place(array: NDArray[Any]) -> dict[str, Any]:
        start = len(parts)
        parts.extend(np.ascontiguousarray(array).data.cast("B") if array.size else b"")
        return {"dtype": array.dtype.name, "shape": array.shape, "bytes": (start, len(parts))}

    return json.dumps(message, default=place, allow_nan=False), bytes(parts)
