"""Vector additions, shuffles and prefetching, which Numba does not find for kernels by itself.

Numba's cache does not watch this file: after changing it, delete the `__pycache__` folders.
"""

from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload
from numpy.typing import DTypeLike, NDArray

from dashboard.private_parts import private_part


def _pointer(
    context: Any, builder: Any, signature: Any, arguments: Any, kind: Any, argument: int, index: Any
) -> Any:
    """To a value of some `kind`, at an `index` of the flat array that is one of the arguments."""
    data = context.make_array(signature.args[argument])(context, builder, arguments[argument]).data
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


def _adder(lanes: int) -> Any:
    """Make `add(target, at, source, starts)` for flat uint32 arrays, with no bounds checks.

    It does `target[at:at + lanes] += source[start:start + lanes]` for each start in a tuple.
    LLVM splits the vector into whatever registers the processor has.
    """
    vector = ir.VectorType(ir.IntType(32), lanes)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = partial(_pointer, context, builder, signature, arguments, vector)
        target = pointer(0, arguments[1])
        total = builder.load(target, align=4)
        for start in private_part("unpack_tuple")(builder, arguments[3]):
            total = builder.add(total, builder.load(pointer(2, start), align=4))
        builder.store(total, target, align=4)
        return context.get_dummy_value()

    def add(_typing: Any, target: Any, at: Any, source: Any, starts: Any) -> Any:
        indices = types.UniTuple(types.intp, len(starts))
        return types.void(target, types.intp, source, indices), generate

    return intrinsic(add)


add_4 = _adder(4)
add_16 = _adder(16)


def _shuffle(
    _typing: Any, target: Any, at: Any, source: Any, start: Any, orders: Any, first: Any
) -> Any:
    """`target[at:][:16] = source[start:][orders[first:][:16]]` for bytes, with no bounds checks.

    LLVM makes one instruction of it, where the processor has one.
    """
    vector = ir.VectorType(ir.IntType(8), 16)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = partial(_pointer, context, builder, signature, arguments, vector)
        given, order = (
            builder.load(pointer(each, arguments[each + 1]), align=1) for each in (2, 4)
        )
        found = vector(None)
        for lane in map(ir.IntType(32), range(16)):
            byte = builder.extract_element(given, builder.extract_element(order, lane))
            found = builder.insert_element(found, byte, lane)
        builder.store(found, pointer(0, arguments[1]), align=1)
        return context.get_dummy_value()

    return types.void(target, types.intp, source, types.intp, orders, types.intp), generate


shuffle: Any = intrinsic(_shuffle)


def prefetch(array: NDArray[Any], at: Any) -> None:
    """In a kernel, starts to cache `array[at]` of a flat array. `at` may lie beyond its end."""


@overload(prefetch, inline="always")
def _compiled_prefetch(array, at):  # type: ignore[no-untyped-def]
    instruction: Any = intrinsic(_prefetch)
    return lambda array, at: instruction(array, at)  # noqa: PLW0108 (Numba compiles only a function)


def _prefetch(_typing: Any, array: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _pointer(context, builder, signature, arguments, ir.IntType(8), 0, arguments[1])
        how = [ir.IntType(32)(each) for each in (0, 3, 1)]  # to read, into every level, as data
        kind = ir.FunctionType(ir.VoidType(), [each.type for each in (address, *how)])
        builder.call(
            builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind), [address, *how]
        )
        return context.get_dummy_value()

    return types.void(array, types.intp), generate


def kernel_input(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """Return a contiguous, read-only view: Numba compiles anew for every other kind of array."""
    view = np.ascontiguousarray(array, dtype).view()
    view.flags.writeable = False
    return view
