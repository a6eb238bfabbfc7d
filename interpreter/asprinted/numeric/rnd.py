"""The sequences of RND. Seeds arrive as the bytes of MKI$, MKS$ or MKD$."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from asprinted.numeric.formats import nearest_away, pack_single, single_fields, unpack_single


class Generator(ABC):
    """Each is a dataclass whose fields are its whole state, for native code to borrow."""

    # Whether RANDOMIZE takes the bytes of a real number, not its value as an integer.
    takes_reals = False

    @abstractmethod
    def draw(self) -> float:
        """RND(1)"""

    @abstractmethod
    def last(self) -> float:
        """RND(0)"""

    @abstractmethod
    def restart(self, raw: bytes) -> float:
        """RND of a negative number"""

    @abstractmethod
    def randomize(self, raw: bytes) -> None: ...


@dataclass(eq=False)
class GwGenerator(Generator):
    """A linear congruential generator of 24 bits."""

    takes_reals = True
    _state: int = 0x4FC752

    def draw(self) -> float:
        self._state = (self._state * 214013 + 2531011) & 0xFFFFFF
        return self.last()

    def last(self) -> float:
        return self._state / 16777216

    def restart(self, raw: bytes) -> float:
        self._state = int.from_bytes(raw[:3], "little")
        return self.draw()

    def randomize(self, raw: bytes) -> None:
        seed = int.from_bytes(raw[-2:], "little") ^ int.from_bytes(raw[-4:-2], "little")
        self._state = seed << 8 | self._state & 0xFF
        self.draw()


_MULTIPLIERS = (-26514538, 16129081, -11769122, 13098250, -20161190, -10426890, -13483109, 12482518)


@dataclass(eq=False)
class NecGenerator(Generator):
    """The PC-8801's: multiply by one of eight constants, then shuffle the product's bytes."""

    _x: float = 0xCFC752 / 2**24
    _index: int = 1
    _count: int = 0

    def draw(self) -> float:
        product = nearest_away(self._x * _MULTIPLIERS[self._index])
        self._index = (self._index + 1) % 8
        self._count = (self._count + 1) % 171
        mantissa, exponent = single_fields(product)
        return self._shuffle(mantissa, exponent, 0 if self._count else 0xFF01)

    def last(self) -> float:
        return self._x

    def restart(self, raw: bytes) -> float:
        self._index = self._count = 0
        return self._shuffle(int.from_bytes(raw[:3], "little"), raw[3], 0)

    def randomize(self, raw: bytes) -> None:
        old = pack_single(self._x)
        self._x = unpack_single(old[:1] + raw + old[3:])
        self.draw()

    def _shuffle(self, mantissa: int, exponent: int, offset: int) -> float:
        swapped = (mantissa & 0xFF) << 16 | mantissa & 0xFF00 | mantissa >> 16
        mixed = ((swapped ^ 0x4F0000) + offset) & 0xFFFFFF
        self._x = nearest_away((mixed << 8 | exponent) / 2**32)
        return self._x
