"""Several single-precision numbers as one value, for kernels whose sums must stay in the processor's registers.

The compiler vectorises a plain loop by itself, but will not hold several running sums at once, and that is what
makes a convolution quick. It fits these values to whatever registers the processor has. Importing this loads Numba.

An index counts along the memory of a C-contiguous float32 array, whatever its shape, and is not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

LANES = 16
"""How many, except in the functions that are named for four or for ``WIDE``."""


def _widest() -> int:
    try:
        return 2 * LANES if binding.get_host_cpu_features().get("avx512f") else LANES
    except RuntimeError:  # LLVM does not know the features of every processor.
        return LANES


WIDE = _widest()
"""So many fill two registers, which keeps the multipliers busy. They have no ``total``, so no result depends on it."""


class _LanesType(types.Type):
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"Lanes{count}")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.FloatType(), kind.count))


_LANES, _WIDE, _FOUR = _LanesType(LANES), _LanesType(WIDE), _LanesType(4)
_ANY = object()
"""Stands for the lanes that a function is given, however many."""


def _instruction(result: Any, *takes: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make a function of an IR builder and IR values callable in kernels. None stands for an array."""

    def declare(emit: Callable[..., Any]) -> Any:
        def typed(_: Any, given: Any) -> Any:
            lanes: Any = next((kind for kind in given if isinstance(kind, _LanesType)), None)
            gives, *wants = (lanes if kind is _ANY else kind for kind in (result, *takes))

            def generate(context: Any, builder: Any, __: Any, packed: Any) -> Any:
                values = []
                for place, (kind, wanted) in enumerate(zip(given, wants, strict=True)):
                    value = builder.extract_value(packed[0], place)
                    if wanted is not None:
                        values.append(context.cast(builder, value, kind, wanted))
                    elif kind.dtype == types.float32 and kind.layout == "C":
                        values.append(context.make_array(kind)(context, builder, value).data)
                    else:
                        raise TypeError(f"{emit.__name__} needs a C-contiguous float32 array, not {kind}.")
                made = emit(builder, *values)
                return context.get_dummy_value() if result is types.none else made

            return gives(types.StarArgTuple.from_types(given)), generate

        made: Any = intrinsic(lambda context, *given: typed(context, given))
        made.py_func = emit  # So that the cache of machine code sees a change to it.
        return made

    return declare


def _address(builder: Any, data: Any, index: Any, count: int) -> Any:
    return builder.bitcast(builder.gep(data, [index]), ir.VectorType(ir.FloatType(), count).as_pointer())


def _spread(builder: Any, number: Any, count: int) -> Any:
    one = builder.insert_element(ir.VectorType(number.type, count)(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), count)([0] * count))


def _called(builder: Any, name: str, *values: Any) -> Any:
    floats = values[0].type
    name, kind = f"llvm.{name}.v{floats.count}f32", ir.FunctionType(floats, [floats] * len(values))
    return builder.call(builder.module.globals.get(name) or ir.Function(builder.module, kind, name), values)


@_instruction(_LANES, None, types.intp)
def load(builder: Any, array: Any, index: Any) -> Any:
    """``load(array, index)``: the numbers from that index on."""
    return builder.load(_address(builder, array, index, LANES), align=4)


@_instruction(_WIDE, None, types.intp)
def load_wide(builder: Any, array: Any, index: Any) -> Any:
    """``load_wide(array, index)``."""
    return builder.load(_address(builder, array, index, WIDE), align=4)


@_instruction(types.none, None, types.intp, _ANY)
def store(builder: Any, array: Any, index: Any, values: Any) -> None:
    """``store(array, index, values)``."""
    builder.store(values, _address(builder, array, index, values.type.count), align=4)


@_instruction(_LANES, types.float32)
def filled(builder: Any, number: Any) -> Any:
    """``filled(number)``: that number in every lane."""
    return _spread(builder, number, LANES)


@_instruction(_WIDE, types.float32)
def filled_wide(builder: Any, number: Any) -> Any:
    """``filled_wide(number)``."""
    return _spread(builder, number, WIDE)


@_instruction(_ANY, _ANY, _ANY, _ANY)
def product_plus(builder: Any, first: Any, second: Any, added: Any) -> Any:
    """``product_plus(a, b, c)``: a b + c."""
    return _called(builder, "fmuladd", first, second, added)


@_instruction(types.float32, _LANES)
def total(builder: Any, values: Any) -> Any:
    """``total(values)``: the sum of the lanes."""
    while (half := values.type.count // 2) > 0:
        lanes = ir.VectorType(ir.IntType(32), half)
        first, second = (
            builder.shuffle_vector(values, values, lanes(list(range(k, k + half)))) for k in (0, half)
        )
        values = builder.fadd(first, second)
    return builder.extract_element(values, ir.IntType(32)(0))


@_instruction(_ANY, _ANY)
def exp2(builder: Any, power: Any) -> Any:
    """``exp2(x)``: 2 to that power, to two parts in ten million. A power beyond ±100, or NaN, counts as ±100."""
    floats, count = power.type, power.type.count
    integers = ir.VectorType(ir.IntType(32), count)
    for test, limit in (("<", floats([100.0] * count)), (">", floats([-100.0] * count))):
        power = builder.select(builder.fcmp_ordered(test, power, limit), power, limit)
    whole = _called(builder, "rint", power)
    rest, terms = builder.fsub(power, whole), [1.0]
    for degree in range(1, 7):  # Taylor's series of exp(x ln 2).
        terms.append(terms[-1] * 0.6931471805599453 / degree)
    series = floats([terms.pop()] * count)
    for term in reversed(terms):
        series = _called(builder, "fmuladd", series, rest, floats([term] * count))
    exponent = builder.shl(builder.fptosi(whole, integers), integers([23] * count))
    return builder.bitcast(builder.add(builder.bitcast(series, integers), exponent), floats)


@_instruction(_FOUR, types.float32, None, types.intp, _FOUR)
def add_four(builder: Any, weight: Any, array: Any, index: Any, sums: Any) -> Any:
    """``add_four(weight, array, index, sums)``: four sums, plus the weight times four numbers from that index on."""
    values = builder.load(_address(builder, array, index, 4), align=4)
    return builder.fadd(sums, builder.fmul(_spread(builder, weight, 4), values))


@_instruction(_FOUR, types.float32)
def four(builder: Any, number: Any) -> Any:
    """``four(number)``: that number four times."""
    return _spread(builder, number, 4)


def _arithmetic(sign: Any, name: str) -> None:
    applied = _instruction(_ANY, _ANY, _ANY)(lambda builder, a, b: getattr(builder, name)(a, b))
    overload(sign)(
        lambda a, b: (lambda a, b: applied(a, b)) if a == b and isinstance(a, _LanesType) else None
    )


_arithmetic(operator.add, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")
_arithmetic(operator.truediv, "fdiv")
