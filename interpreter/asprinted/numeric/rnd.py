"""The sequences of RND. Seeds arrive as the bytes of MKI$, MKS$ or MKD$."""

from abc import ABC, abstractmethod

from asprinted.numeric.formats import nearest_away, pack_single, unpack_single


class Generator(ABC):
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


class GwGenerator(Generator):
    """A linear congruential generator of 24 bits."""

    takes_reals = True

    def __init__(self) -> None:
        self._state = 0x4FC752

    def draw(self) -> float:
        self._state = state = (self._state * 214013 + 2531011) & 0xFFFFFF
        return state / 16777216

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


class NecGenerator(Generator):
    """The PC-8801's: multiply by one of eight constants, then shuffle the product's bytes."""

    def __init__(self) -> None:
        self._x = 0xCFC752 / 2**24
        self._index = 1
        self._count = 0

    def draw(self) -> float:
        product = nearest_away(self._x * _MULTIPLIERS[self._index])
        self._index = (self._index + 1) % 8
        self._count = (self._count + 1) % 171
        return self._shuffle(pack_single(product), 0 if self._count else 0xFF01)

    def last(self) -> float:
        return self._x

    def restart(self, raw: bytes) -> float:
        self._index = self._count = 0
        return self._shuffle(raw, 0)

    def randomize(self, raw: bytes) -> None:
        old = pack_single(self._x)
        self._x = unpack_single(old[:1] + raw + old[3:])
        self.draw()

    def _shuffle(self, raw: bytes, offset: int) -> float:
        mantissa = ((int.from_bytes(raw[:3], "big") ^ 0x4F0000) + offset) & 0xFFFFFF
        self._x = nearest_away((mantissa << 8 | raw[3]) / 2**32)
        return self._x
