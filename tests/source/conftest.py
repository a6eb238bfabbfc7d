import os
import struct
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def samples():
    """A folder with clones of the repositories that CONTRIBUTING.md names."""
    folder = os.environ.get("ASPRINTED_SAMPLES")
    if not folder:
        pytest.skip("needs real saves: set ASPRINTED_SAMPLES (see CONTRIBUTING.md)")
    return Path(folder)


@pytest.fixture
def write(tmp_path):
    def write(data, name="file"):
        path = tmp_path / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return write


@pytest.fixture(scope="session")
def make_save():
    """Chain lines of tokens as each machine does."""

    def make_save(dialect, lines):
        data = b""
        for number, tokens in lines.items():
            size = len(tokens) + 5
            link = {"gw": 0x126E + len(data), "n88": 1 + len(data), "n88-86": 0}[dialect] + size
            data += struct.pack("<HH", link, number) + tokens + b"\0"
        return b"\xff" + data + b"\0\0\x1a" if dialect == "gw" else data + b"\0\0"

    return make_save


@pytest.fixture(scope="session")
def make_disk():
    """A D88 image of {name: (attribute, bytes)}. Only the tracks in use are formatted."""
    layouts = {"2D": (0x00, 16, 8, 37), "2DD": (0x10, 16, 16, 80), "2HD": (0x20, 26, 26, 70)}

    def make_disk(files, media="2D"):
        code, per_track, per_cluster, home = layouts[media]
        table, listing, sectors = bytearray(b"\xff" * 256), b"", {}
        for at in range(per_track // per_cluster):
            table[home * per_track // per_cluster + at] = 0xFE
        cluster = 9
        for name, (attribute, data) in files.items():
            listing += struct.pack("9sBB5x", name.ljust(9), attribute, cluster)
            blocks = [data[at : at + 256] for at in range(0, len(data), 256)]
            while blocks:
                part, blocks = blocks[:per_cluster], blocks[per_cluster:]
                sectors |= {cluster * per_cluster + at: block for at, block in enumerate(part)}
                table[cluster] = cluster - 1 if blocks else 0xC0 + len(part)
                cluster -= 1
        sectors[home * per_track] = listing.ljust(256, b"\xff")
        sectors |= {(home + 1) * per_track - at: bytes(table) for at in (1, 2, 3)}
        offsets, body = [0] * 164, b""
        for track in sorted({0, *(at // per_track for at in sectors)}):
            offsets[track] = 0x2B0 + len(body)
            for at in range(per_track):
                body += struct.pack("<4BH8xH", track // 2, track % 2, at + 1, 1, per_track, 256)
                body += sectors.get(track * per_track + at, b"").ljust(256, b"\xff")
        return struct.pack("<26sBBI164I", b"TEST", 0, code, 0x2B0 + len(body), *offsets) + body

    return make_disk
