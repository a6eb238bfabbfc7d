"""Damaged files give a result or a named error. ASPRINTED_FUZZ=N tries N cases a reader."""

import os
import random

import pytest

from asprinted.errors import InputError, LimitError
from asprinted.source.data import read_data
from asprinted.source.paper import find_listings
from asprinted.source.reader import parse_listing, read_listing
from asprinted.textio.reading import read_text

CASES = int(os.environ.get("ASPRINTED_FUZZ", "150"))
TEXT = """A title
```
10 PRINT “漢字”;"ﾃｽﾄ":REM x
2O IF A THEN
  GOTO 10
- 12 -
30 DATA 1,"a",
4
40 Print |あ| ; A(1)
```
Ok
"""
ERRATA = """format = 1
erratum = [
{kind = "replace", line = 10, old = "x", new = "y", count = 1, evidence = "e"},
{kind = "number", line = 20, old = "2O", starts = "IF", evidence = "e"},
{kind = "delete", line = 20, starts = "- 12", evidence = "e"},
{kind = "unwrap", line = 30, starts = "4", gap = "", evidence = "e"},
{kind = "join", line = 40, starts = "Print", evidence = "e"},
{kind = "renumber", line = 20, last = 30, to = 21, starts = "IF", evidence = "e"},
{kind = "insert", line = 50, text = "END", evidence = "e"},
]
"""
SPLINTERS = [
    *(bytes([byte]) for byte in b"\0\0\n\r\x1a\"':|,; 0129\x0d\x0e\x1d\x1f\xfe\xff"),
    *(text.encode() for text in ("\x1bK", "\x1bH", "```", "DATA", "\u2028", "１", "²", "\n10 ")),
]


def damage(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice((1, 1, 2, 5))):
        # Headers matter most.
        at = rng.randrange(min(len(data), rng.choice((64, 1024, len(data)))) + 1)
        start = rng.randrange(len(data) + 1)
        new = rng.choice((rng.choice(SPLINTERS), rng.randbytes(1), data[start : start + 12], b""))
        data[at : at + rng.choice((len(new), len(new), 0, 1, 30))] = new
    return bytes(data)


@pytest.fixture
def readers(make_save, make_disk, write):
    real = b"\x1d\x01\x02\x03\x84"
    tokens = {
        10: b'\x91"\xb1";' + real + b":\x8f x",
        20: b"\x84 1:\x89\x0e\x0a\0\x1f" + b"\x77" * 8,
    }
    saves = [make_save(dialect, tokens) for dialect in ("gw", "n88")]
    saves.append(make_save("n88-86", {10: b"\xc0\x01A\x01B" + real + b"\0'x", 20: b"\x9a"}))
    texts = [TEXT.encode(name) for name in ("utf-8", "utf-16", "cp932", "euc_jp")]
    errata = write(ERRATA, "errata.toml")
    return {
        "text": (texts, read_listing),
        "save": (saves, read_listing),
        "disk": ([make_disk({b"a": (0x80, saves[1])})], lambda path: read_listing(f"{path}:a")),
        "paper": (texts, lambda path: find_listings(read_text(path))),
        "errata": ([ERRATA.encode()], lambda path: parse_listing(TEXT, errata=path)),
        "scan": (texts, lambda path: read_listing(path, errata=errata)),
        "data": ([b'1,2.5,"a,b"\r\n3,,\n', b"1;2\n3;x y"], read_data),
    }


@pytest.mark.parametrize("name", ["text", "save", "disk", "paper", "errata", "scan", "data"])
def test_damage_gives_a_result_or_a_named_error(readers, write, name):
    seeds, read = readers[name]
    assert all(read(write(seed)) for seed in seeds)
    rng, refused = random.Random(name), 0
    for _ in range(CASES):
        try:
            result = read(write(damage(rng.choice(seeds), rng)))
        except (InputError, LimitError):
            refused += 1
        else:
            if hasattr(result, "charset"):
                result.text().encode()
    assert 0 < refused < CASES
