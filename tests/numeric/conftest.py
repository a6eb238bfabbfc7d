import re
from fractions import Fraction
from random import Random

import pytest
from hypothesis import strategies as st

from asprinted.numeric.choice import make_arithmetic


class Machine:
    """An arithmetic that records its faults, with shorthands for text and exact values."""

    def __init__(self, dialect, mode="period", seed=0):
        self.faults = []
        self.arithmetic = make_arithmetic(dialect, mode, on_fault=self.faults.append, seed=seed)

    def __getattr__(self, name):
        return getattr(self.arithmetic, name)

    def number(self, text):
        kind, value, end = self.scan(text.encode())
        assert end == len(text)
        return kind, value

    def show(self, kind, value):
        return self.format(kind, value).decode()

    def fill(self, template, *items, **options):
        values = [("$", x) if isinstance(x, bytes) else self.number(x) for x in items]
        return b"".join(self.using(template.encode("cp932"), values, **options)).decode("cp932")

    def evaluate(self, text):
        """A constant, or the sum or quotient of two, in the wider kind of the two."""
        items = [self.number(x) for x in re.findall(r"[+-]?[\d.]+(?:[ed][+-]?\d+)?[#!]?", text)]
        if len(items) == 1:
            return items[0]
        name = "div" if "/" in text else "add"
        if any(kind == "#" for kind, _ in items):
            doubles = [x if kind == "#" else self.s_to_d(float(x)) for kind, x in items]
            return "#", getattr(self, f"{name}_d")(*doubles)
        return "!", getattr(self, f"{name}_s")(*(float(x) for _, x in items))

    def exact(self, value):
        """A period number as a fraction, read from its bytes."""
        raw = self.mks(value) if isinstance(value, float) else self.mkd(value)
        bits = 8 * len(raw) - 8
        mantissa = int.from_bytes(raw[:-1], "little") | 1 << (bits - 1)
        sign = -1 if raw[-2] & 0x80 else 1
        return sign * mantissa * Fraction(2) ** (raw[-1] - 128 - bits) if raw[-1] else Fraction(0)


@pytest.fixture(scope="session")
def machine():
    return Machine


@st.composite
def _pairs(draw, size):
    """Two numbers' bytes, rich in ties, carries, cancellation and the ends of the range."""
    random = draw(st.integers(0, 2**32).map(Random))
    bits = 8 * size - 9

    def mantissa():
        keep = random.randint(0, bits)
        return random.choice(
            [
                random.getrandbits(bits),
                random.getrandbits(bits),
                random.getrandbits(keep) << (bits - keep),
                random.getrandbits(keep),
                (1 << bits) - 1 - random.getrandbits(keep),
                random.choice([0, 1, 1 << (bits - 1), (1 << bits) - 1]),
            ]
        )

    def raw(exponent):
        stored = mantissa() | random.getrandbits(1) << bits
        return stored.to_bytes(size - 1, "little") + bytes([max(0, min(exponent, 255))])

    pairs = []
    for _ in range(100):
        first = random.choice([random.randint(0, 255), 129, 129, 0, 1, 2, 64, 65, 192, 254, 255])
        gap = random.choice([random.randint(-3, 3), random.randint(-bits - 4, bits + 4), bits + 2])
        second = random.choice([first - gap] * 4 + [129 + gap, 384 - first, 129 - first, 0])
        pairs.append((raw(first), raw(second)))
    return pairs


@pytest.fixture(scope="session")
def pairs():
    """A strategy, by size in bytes, for a hundred pairs at a time."""
    return _pairs
