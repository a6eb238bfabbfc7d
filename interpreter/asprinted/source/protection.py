"""Undo the scrambling of SAVE ,P."""

from itertools import cycle

# Microsoft's scheme XORs each byte with two keys, of 11 and 13 bytes, that it takes from tables
# in the interpreter. GW-BASIC's are its EXP and LOG coefficients, backwards. The PC-88's pair
# factors the 143-byte key that f-fix/fat8_d88_tool recovered.
_KEYS = {
    "n88": ("c02e11946b81ed97d438a5", "00e1dd110900e1d5173c4026e3"),
    "gw": ("1e1dc4772697e07459887c", "a9848dcd75834363248319f79a"),
}


def unprotect(data: bytes, dialect: str) -> bytes:
    """The tokenised program that a protected save holds."""
    if dialect == "n88-86":
        return data.translate(bytes((byte << 1 | byte >> 7) & 0xFF for byte in range(256)))
    short, long = map(bytes.fromhex, _KEYS[dialect])
    steps = [(11 - at % 11, short[at % 11] ^ long[at % 13], 13 - at % 13) for at in range(143)]
    return bytes(
        (((byte - before) ^ key) + after) & 0xFF
        for byte, (before, key, after) in zip(data, cycle(steps))
    )
