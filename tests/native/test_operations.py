"""Every native operation gives Python's bits or gives up, and it seldom gives up."""

import math
import struct
from fractions import Fraction
from random import Random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from asprinted.compiler.native import helpers, wat
from asprinted.compiler.native.subset.library import Library
from asprinted.errors import BasicError
from asprinted.numeric import precise
from asprinted.numeric.choice import make_arithmetic
from asprinted.numeric.formats import ONE, StrayDouble, StraySingle, shorten
from asprinted.numeric.native import functions
from asprinted.numeric.native.arithmetics import native_arithmetic
from asprinted.numeric.native.pairs import divide
from asprinted.numeric.native.words import from_word, to_word

wasmtime = pytest.importorskip("wasmtime")

ARITHMETICS = [("n88", "period"), ("gw", "period"), ("kbasic", "period"), ("gw", "ieee")]
FUNCTIONS = ["sqr", "exp", "log", "sin", "cos", "tan", "atn"]
# The kinds of each operation's operands, and then of its result.
OPERATIONS = {
    **{f"{name}_{k}": k * 3 for name in ("add", "sub", "mul", "div", "pow") for k in "sd"},
    **{f"{name}_{k}": k * 2 for name in ("neg", "int", "fix", *FUNCTIONS) for k in "sd"},
    **{f"{a}_to_{b}": a + b for a, b in ("id", "si", "sd", "di", "ds")},
    "pow_si": "sis",
}
ROWS = 65536  # the address of the first. A row is two operands, a result, and whether there is one
ROW = 32


class Fault(Exception):
    pass


def fault(code):
    raise Fault


class Pair:
    """One arithmetic twice: in Python, and compiled."""

    def __init__(self, dialect, mode):
        self.python = make_arithmetic(dialect, mode, on_fault=fault)
        self.words = mode == "period"
        native, library = native_arithmetic(dialect, mode), Library(0, range(1024, ROWS))
        self.names = [
            name
            for name in OPERATIONS
            if self.python.double_functions or name[:-2] not in ("pow", *FUNCTIONS) or "_s" in name
        ]
        text = "\n".join(self._loop(library, native, name) for name in self.names)
        text = f'(module (memory (export "memory") 9)\n{text}\n{library.needed_by(text)})'
        self.store = wasmtime.Store()
        module = wasmtime.Module(self.store.engine, text)
        self.exports = wasmtime.Instance(self.store, module, []).exports(self.store)

    def _type(self, kind):
        return wat.INT if kind == "i" or (kind == "d" and self.words) else wat.FLOAT

    def _loop(self, library, native, name):
        *operands, result = map(self._type, OPERATIONS[name])
        loads = [
            wat.Code(f"local.get 0\n{kind}.load offset={ROWS + 8 * index}", (kind,))
            for index, kind in enumerate(operands)
        ]
        body = f"""loop $row
            local.get 0 i32.const {ROW} i32.sub local.set 0
            block {wat.GIVE_UP}
              local.get 0
              {library.call(getattr(native, name), *loads).text}
              {result}.store offset={ROWS + 16}
              local.get 0 i64.const 1 i64.store offset={ROWS + 24}
            end
            local.get 0 br_if $row
            end"""
        return wat.function(f'(export "{name}") (param i32)', body)

    def natively(self, name, cases):
        """A result for each case, or None where native code gave up."""
        kinds = OPERATIONS[name]
        codes = ["q" if self._type(kind) == wat.INT else "d" for kind in kinds]
        form = struct.Struct(f"<{codes[0]}{codes[-2]}{codes[-1]}q")
        data = b""
        for case in cases:
            pairs = zip(kinds, case, strict=False)
            values = [to_word(x) if kind == "d" and self.words else x for kind, x in pairs]
            data += form.pack(values[0], values[-1], 0, 0)
        memory = self.exports["memory"]
        memory.write(self.store, data, ROWS)
        self.exports[name](self.store, len(data))
        decode = from_word if kinds[-1] == "d" and self.words else lambda x: x
        rows = form.iter_unpack(memory.read(self.store, ROWS, ROWS + len(data)))
        return [decode(result) if done else None for _, _, result, done in rows]

    def compare(self, name, cases):
        """The share of Python's results that native code gave up on."""
        given_up = results = 0
        for case, got in zip(cases, self.natively(name, cases), strict=True):
            try:
                want = getattr(self.python, name)(*case)
            except (BasicError, Fault):
                want = None
            if isinstance(want, StraySingle | StrayDouble):
                want = None
            assert got is None or repr(got) == repr(want), (name, case)
            results += want is not None
            given_up += want is not None and got is None
        return given_up / max(results, 1)

    def number(self, kind, random, exponent):
        """Rich in ties, carries and cancellation."""
        if kind == "i":
            return random.choice([random.randint(-9, 9), random.randint(-32768, 32767)])
        size = 4 if kind == "s" and self.words else 8
        bits = 8 * size - 9
        keep = random.randint(0, bits)
        mantissa = random.choice(
            [
                random.getrandbits(bits),
                random.getrandbits(bits),
                random.getrandbits(keep) << (bits - keep),
                random.getrandbits(keep),
                (1 << bits) - 1 - random.getrandbits(keep),
                random.choice([0, 1, 1 << (bits - 1), (1 << bits) - 1]),
            ]
        )
        if exponent <= 0:
            zero = self.python.zero_d if kind == "d" else 0.0
            return random.choice([zero, -zero])
        raw = (mantissa | random.getrandbits(1) << bits).to_bytes(size - 1, "little")
        read = self.python.cvs if size == 4 else self.python.cvd
        value = read(raw + bytes([min(exponent, 255)]))
        if not self.words and not 1 < exponent < 255:  # the ends of binary64's own range
            return math.ldexp(value, 896 if exponent > 1 else -920)
        return value

    def edge_case(self, name, random):
        first = random.choice([random.randint(0, 255), random.randint(115, 145), 128, 129])
        first = random.choice([first] * 12 + [0, 1, 2, 64, 65, 143, 144, 192, 254, 255])
        gap = random.choice(
            [random.randint(-3, 3), random.randint(-26, 26), random.randint(-60, 60)]
        )
        second = random.choice([first - gap] * 4 + [129 + gap, 384 - first, 129 - first, 0])
        pairs = zip(OPERATIONS[name][:-1], (first, second), strict=False)
        return [self.number(kind, random, exponent) for kind, exponent in pairs]

    def usual_case(self, name, random):
        convert = {"s": self.python.float_to_s, "d": self.python.float_to_d, "i": round}
        return [convert[kind](random.uniform(-3, 12)) for kind in OPERATIONS[name][:-1]]


@pytest.fixture(scope="module", params=ARITHMETICS, ids=" ".join)
def pair(request):
    return Pair(*request.param)


@settings(max_examples=4, phases=[Phase.generate])
@given(random=st.integers(0, 2**32).map(Random))
def test_edge_values_and_ties(pair, random):
    for name in pair.names:
        count = 500 if name[:3] in ("add", "sub", "mul", "div") else 100
        pair.compare(name, [pair.edge_case(name, random) for _ in range(count)])


def test_usual_values_stay_native(pair):
    random = Random(0)
    for name in pair.names:
        share = pair.compare(name, [pair.usual_case(name, random) for _ in range(300)])
        needs_c_library = not pair.words and name[:3] in ("pow", *FUNCTIONS[1:])
        assert share == 1 if needs_c_library else share < 0.04, name


@given(
    st.floats(width=32, allow_nan=False, allow_infinity=False)
    | st.integers(-9, 70000).map((0.5).__mul__)
)
def test_the_quick_subscript_is_cint_or_out_of_bounds(single):
    try:
        want = make_arithmetic("n88", on_fault=fault).s_to_i(single)
    except BasicError:
        want = -1
    got = helpers.subscript(single) % 2**64
    assert got == want if want >= 0 else got > 32767


def test_gw_sums_at_every_gap_and_with_a_carry():
    """These two are the only ones of the four operations with rules of their own in native code."""
    pair, random = Pair("gw", "period"), Random(1)
    for gap in range(28):
        sizes = [random.sample([150, 150 - gap], 2) for _ in range(700)]
        cases = [[pair.number("s", random, size) for size in both] for both in sizes]
        assert pair.compare("add_s", cases) == 0
    nearly_one = (2**56 - 1) << 127
    cases = [[nearly_one, (2**55 + low) << 119] for low in range(1024)]
    assert pair.compare("add_d", cases) == 0


@given(random=st.integers(0, 2**32).map(Random))
def test_pythons_functions_and_ours_are_well_within_the_margin(random):
    """Results that round differently are too rare to find, so this looks before the rounding."""
    near = random.choice([0, 0, ONE, -ONE // 2])
    size = random.getrandbits(56) << random.randint(115, 133)
    x = shorten(near + size, 56, even=True)
    pair = functions.to_pair(to_word(x))
    power, shift = precise.exp(x)
    for ours, pythons in [
        (functions.exp(pair), Fraction(power, ONE << shift)),
        (functions.log((abs(pair[0]), pair[1] * (1 if x > 0 else -1))), precise.log(abs(x))),
        (functions.sine(divide(pair, functions.TURN), 0), precise.sine(x)),
        (functions.sine(divide(pair, functions.TURN), 1), precise.sine(x, 1)),
        (functions.arctangent(pair), precise.arctangent(x)),
    ]:
        want = Fraction(pythons, ONE) if isinstance(pythons, int) else pythons
        assert abs(sum(map(Fraction, ours)) - want) <= abs(want) * Fraction(functions.ERROR) / 2
