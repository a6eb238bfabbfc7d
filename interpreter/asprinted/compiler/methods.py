"""Which method of `numeric.Arithmetic` defines each operation on singles and doubles."""

from asprinted.compiler.ir import Kind, Operation

_STEMS = {
    Operation.ADD: "add",
    Operation.SUBTRACT: "sub",
    Operation.MULTIPLY: "mul",
    Operation.DIVIDE: "div",
    Operation.POWER: "pow",
    Operation.NEGATE: "neg",
    Operation.INT: "int",
    Operation.FIX: "fix",
    Operation.SQR: "sqr",
    Operation.EXP: "exp",
    Operation.LOG: "log",
    Operation.SIN: "sin",
    Operation.COS: "cos",
    Operation.TAN: "tan",
    Operation.ATN: "atn",
}

# By the operation, and the kind of its result.
OPERATION_METHODS = {
    **{(operation, Kind.SINGLE): f"{stem}_s" for operation, stem in _STEMS.items()},
    **{(operation, Kind.DOUBLE): f"{stem}_d" for operation, stem in _STEMS.items()},
    (Operation.INTEGER_POWER, Kind.SINGLE): "pow_si",
}

# By the kinds from and to. An integer becomes a single exactly, so that needs no method.
CONVERSION_METHODS = {
    (Kind.INTEGER, Kind.DOUBLE): "i_to_d",
    (Kind.WHOLE, Kind.INTEGER): "s_to_i",
    (Kind.WHOLE, Kind.DOUBLE): "i_to_d",
    (Kind.SINGLE, Kind.INTEGER): "s_to_i",
    (Kind.SINGLE, Kind.DOUBLE): "s_to_d",
    (Kind.DOUBLE, Kind.INTEGER): "d_to_i",
    (Kind.DOUBLE, Kind.SINGLE): "d_to_s",
}
