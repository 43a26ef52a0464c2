"""Several single-precision numbers as one value, for kernels whose sums must stay in the processor's registers.

The compiler vectorises a plain loop by itself, but will not hold several running sums at once, and that is what
makes a convolution quick. It fits these values to whatever registers the processor has. Importing this loads Numba.

An index counts along the memory of a C-contiguous float32 array, whatever its shape, and is not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

LANES = 16
"""How many, except in the functions that are named for four."""

_FLOATS, _WHOLE = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)


class _LanesType(types.Type):
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"Lanes{count}")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.FloatType(), kind.count))


_LANES, _FOUR = _LanesType(LANES), _LanesType(4)


def _instruction(result: Any, *takes: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make a function of an IR builder and IR values callable in kernels. None stands for an array."""

    def declare(emit: Callable[..., Any]) -> Any:
        def typed(_: Any, given: Any) -> Any:
            def generate(context: Any, builder: Any, __: Any, packed: Any) -> Any:
                values = []
                for place, (kind, wanted) in enumerate(zip(given, takes, strict=True)):
                    value = builder.extract_value(packed[0], place)
                    if wanted is not None:
                        values.append(context.cast(builder, value, kind, wanted))
                    elif kind.dtype == types.float32 and kind.layout == "C":
                        values.append(context.make_array(kind)(context, builder, value).data)
                    else:
                        raise TypeError(f"{emit.__name__} needs a C-contiguous float32 array, not {kind}.")
                made = emit(builder, *values)
                return context.get_dummy_value() if result is types.none else made

            return result(types.StarArgTuple.from_types(given)), generate

        made: Any = intrinsic(lambda context, *given: typed(context, given))
        made.py_func = emit  # So that the cache of machine code sees a change to it.
        return made

    return declare


def _address(builder: Any, data: Any, index: Any, kind: Any = _FLOATS) -> Any:
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


def _spread(builder: Any, number: Any, count: int) -> Any:
    one = builder.insert_element(ir.VectorType(number.type, count)(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), count)([0] * count))


def _called(builder: Any, name: str, *values: Any) -> Any:
    name = f"llvm.{name}.v{LANES}f32"
    kind = ir.FunctionType(_FLOATS, [_FLOATS] * len(values))
    return builder.call(builder.module.globals.get(name) or ir.Function(builder.module, kind, name), values)


@_instruction(_LANES, None, types.intp)
def load(builder: Any, array: Any, index: Any) -> Any:
    """``load(array, index)``: the numbers from that index on."""
    return builder.load(_address(builder, array, index), align=4)


@_instruction(types.none, None, types.intp, _LANES)
def store(builder: Any, array: Any, index: Any, values: Any) -> None:
    """``store(array, index, values)``."""
    builder.store(values, _address(builder, array, index), align=4)


@_instruction(_LANES, types.float32)
def filled(builder: Any, number: Any) -> Any:
    """``filled(number)``: that number in every lane."""
    return _spread(builder, number, LANES)


@_instruction(_LANES, _LANES, _LANES, _LANES)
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


@_instruction(_LANES, _LANES)
def exp2(builder: Any, power: Any) -> Any:
    """``exp2(x)``: 2 to that power, to two parts in ten million. A power beyond ±100, or NaN, counts as ±100."""
    for test, limit in (("<", _FLOATS([100.0] * LANES)), (">", _FLOATS([-100.0] * LANES))):
        power = builder.select(builder.fcmp_ordered(test, power, limit), power, limit)
    whole = _called(builder, "rint", power)
    rest, terms = builder.fsub(power, whole), [1.0]
    for degree in range(1, 7):  # Taylor's series of exp(x ln 2).
        terms.append(terms[-1] * 0.6931471805599453 / degree)
    series = _FLOATS([terms.pop()] * LANES)
    for term in reversed(terms):
        series = _called(builder, "fmuladd", series, rest, _FLOATS([term] * LANES))
    exponent = builder.shl(builder.fptosi(whole, _WHOLE), _WHOLE([23] * LANES))
    return builder.bitcast(builder.add(builder.bitcast(series, _WHOLE), exponent), _FLOATS)


@_instruction(_FOUR, types.float32, None, types.intp, _FOUR)
def add_four(builder: Any, weight: Any, array: Any, index: Any, sums: Any) -> Any:
    """``add_four(weight, array, index, sums)``: four sums, plus the weight times four numbers from that index on."""
    values = builder.load(_address(builder, array, index, sums.type), align=4)
    return builder.fadd(sums, builder.fmul(_spread(builder, weight, 4), values))


@_instruction(_FOUR, types.float32)
def four(builder: Any, number: Any) -> Any:
    """``four(number)``: that number four times."""
    return _spread(builder, number, 4)


@_instruction(types.none, None, types.intp, _FOUR)
def store_four(builder: Any, array: Any, index: Any, values: Any) -> None:
    """``store_four(array, index, values)``."""
    builder.store(values, _address(builder, array, index, values.type), align=4)


def _arithmetic(sign: Any, name: str) -> None:
    applied = _instruction(_LANES, _LANES, _LANES)(lambda builder, a, b: getattr(builder, name)(a, b))
    overload(sign)(lambda a, b: (lambda a, b: applied(a, b)) if a == b == _LANES else None)


_arithmetic(operator.add, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")
_arithmetic(operator.truediv, "fdiv")
