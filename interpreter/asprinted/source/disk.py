"""Read the files of N88-BASIC disks in a D88 image. Nothing is ever written."""

import re
import struct
from collections import Counter
from typing import NamedTuple

from asprinted.errors import InputError
from asprinted.source.charset import default_charset
from asprinted.source.lines import excerpt

_HEADER = 0x20
_TABLE_ENDS = (0x2A0, 0x2B0)  # after 160 or 164 track offsets
_SECTOR_BYTES = 256
_LAST_CLUSTER = 0xC0  # plus the number of its sectors that are in use
_RESERVED = 0xFE


class _Geometry(NamedTuple):
    name: str
    sides: int
    sectors: int  # in a track
    cluster: int  # sectors in a cluster
    directory: int  # its track, counting both sides
    clusters: int


_GEOMETRIES = (
    _Geometry("2HD", 2, 26, 26, 70, 154),
    _Geometry("2DD", 2, 16, 16, 80, 160),
    _Geometry("2D", 2, 16, 8, 37, 160),
    _Geometry("1D", 1, 16, 8, 18, 70),
)


class Entry(NamedTuple):
    """A file in a disk's directory."""

    name: str
    attribute: int
    cluster: int

    @property
    def kind(self) -> str:
        if self.attribute & 0x01:
            return "machine code"
        if self.attribute & 0x80:
            return "BASIC, protected" if self.attribute & 0x20 else "BASIC"
        return "text"


class Disk:
    """One disk of an image."""

    def __init__(self, image: bytes, name: str) -> None:
        self.name = name
        self._sectors: dict[tuple[int, int, int], tuple[int, bytes]] = {}
        self._read_tracks(image)
        self._geometry, self._table = self._find_file_system()

    @property
    def dialect(self) -> str:
        """The machine that this kind of disk belonged to."""
        # The PC-98 formats the first track of a 2HD disk with 128-byte sectors.
        short = len(self._sectors.get((0, 0, 1), (0, b""))[1]) == 128
        return "n88-86" if self._geometry.name == "2DD" or short else "n88"

    def entries(self) -> list[Entry]:
        """The files, in the directory's order."""
        found, charset = list[Entry](), default_charset("n88")
        for sector in range(1, self._geometry.sectors - 3):
            data = self._sector(self._geometry.directory, sector, "the directory")
            for stem, extension, attribute, cluster in struct.iter_unpack("6s3sBB5x", data):
                if stem[0] == 0xFF:
                    return found
                if stem[0]:
                    name = b".".join(filter(None, (stem.rstrip(), extension.rstrip())))
                    found.append(Entry(excerpt(charset.decode(name)), attribute, cluster))
        return found

    def read(self, entry: Entry) -> bytes:
        """A file's whole sectors."""
        geometry, pieces = self._geometry, list[bytes]()
        cluster, seen = entry.cluster, set[int]()
        while True:
            if cluster >= geometry.clusters or cluster in seen:
                raise self._damage(f"the allocation table is broken in the chain of {entry.name}")
            seen.add(cluster)
            following = self._table[cluster]
            last = _LAST_CLUSTER <= following <= _LAST_CLUSTER + geometry.cluster
            track, first = divmod(cluster * geometry.cluster, geometry.sectors)
            used = following - _LAST_CLUSTER if last else geometry.cluster
            pieces += [self._sector(track, first + at + 1, entry.name) for at in range(used)]
            if last:
                return b"".join(pieces)
            cluster = following

    def _damage(self, cause: str) -> InputError:
        return InputError(f"{self.name}: damaged disk image: {cause}")

    def _read_tracks(self, image: bytes) -> None:
        offsets = struct.unpack_from("<164I", image.ljust(0x2B0, b"\0"), _HEADER)
        if min(filter(None, offsets[:160]), default=0) == _TABLE_ENDS[0]:
            offsets = offsets[:160]
        for at in offsets:
            if not _TABLE_ENDS[0] <= at <= len(image) - 16:
                continue  # Not formatted, or lost. That matters only if a file needs the track.
            for _ in range(min(struct.unpack_from("<H", image, at + 4)[0], 64)):
                if at + 16 > len(image):
                    break
                cylinder, head, number, status, size = struct.unpack_from("<3B5xB5xH", image, at)
                data = image[at + 16 : at + 16 + min(size, 1024)]
                self._sectors.setdefault((cylinder, head, number), (status, data))
                at += 16 + size

    def _sector(self, track: int, number: int, owner: str) -> bytes:
        cylinder, head = divmod(track, self._geometry.sides)
        status, data = self._sectors.get((cylinder, head, number), (0, b""))
        place = f"cylinder {cylinder}, head {head}, sector {number}, in {owner},"
        if len(data) != _SECTOR_BYTES:
            raise self._damage(f"{place} is missing")
        if status > 0x10:  # 10 is only the mark of deleted data
            raise self._damage(f"{place} had a read error ({status:02X}) when it was imaged")
        return data

    def _find_file_system(self) -> tuple[_Geometry, bytes]:
        """The layout whose allocation table reserves its own track. Two copies outvote a third."""
        for geometry in _GEOMETRIES:
            place = divmod(geometry.directory, geometry.sides)
            own = geometry.directory * geometry.sectors // geometry.cluster
            sectors = (self._sectors.get((*place, geometry.sectors - at)) for at in (2, 1, 0))
            copies = Counter(
                data[: geometry.clusters]
                for status, data in filter(None, sectors)
                if status <= 0x10 and len(data) == _SECTOR_BYTES and data[own] == _RESERVED
            )
            if len(copies) > 1 and max(copies.values()) == 1:
                raise self._damage("the copies of the allocation table disagree")
            if copies:
                return geometry, copies.most_common(1)[0][0]
        raise InputError(
            f"{self.name}: no N88-BASIC directory on this disk: it is damaged, or has another "
            "file system, such as MS-DOS or CP/M"
        )


def is_disk(data: bytes) -> bool:
    """Whether the bytes start as a D88 image does: the first track follows the table of tracks."""
    if len(data) < _HEADER + 4 or data[0x1B] & 0x0F or data[0x1B] > 0x40 or data[0x1F]:
        return False
    table = data[_HEADER : _TABLE_ENDS[0]]
    offsets = struct.unpack_from(f"<{len(table) // 4}I", table)
    if offsets[0]:
        return offsets[0] in _TABLE_ENDS
    # An offset of zero is a track that was never formatted.
    size = int.from_bytes(data[0x1C:_HEADER], "little")
    return _TABLE_ENDS[0] <= min(filter(None, offsets), default=0) <= max(offsets) <= size


def read_disks(data: bytes, name: str) -> list[Disk]:
    """The disks of an image, which may hold several end to end."""
    if not is_disk(data):
        raise InputError(f"{name}: not a D88 disk image, or its header is damaged")
    images, at = [], 0
    while is_disk(data[at : at + _TABLE_ENDS[0]]):
        size = int.from_bytes(data[at + 0x1C : at + _HEADER], "little")
        if not _TABLE_ENDS[0] <= size <= len(data) - at:
            raise InputError(
                f"{name}: damaged disk image: it is cut short, or its header is wrong: "
                f"the header says {size} bytes, and there are {len(data) - at}"
            )
        images.append(data[at : at + size])
        at += size
    if len(images) == 1:
        return [Disk(images[0], name)]
    return [Disk(image, f"{name}:{number}") for number, image in enumerate(images, 1)]


def directory(disks: list[Disk]) -> str:
    """A row for each file: its name as `DISK:NAME` takes it, its kind and its size."""
    rows = []
    for number, disk in enumerate(disks, 1):
        for entry in disk.entries():
            try:
                size = f"{len(disk.read(entry))} bytes"
            except InputError:
                size = "damaged"
            name = f"{number}:{entry.name}" if len(disks) > 1 else entry.name
            rows.append(f"{name:12}  {entry.kind:16}  {size:>12}\n")
    return "".join(rows)


def find_file(disks: list[Disk], wanted: str, name: str) -> tuple[Disk, Entry]:
    """The file called `NAME`, or `N:NAME` on disk N. Case counts only where it must."""
    if (match := re.fullmatch(r"([1-9]):(.*)", wanted)) and int(match[1]) <= len(disks):
        disks, wanted = [disks[int(match[1]) - 1]], match[2]
    files = [(disk, entry) for disk in disks for entry in disk.entries()]
    found = [file for file in files if file[1].name == wanted] or [
        file for file in files if _loose(file[1].name) == _loose(wanted)
    ]
    if len(found) > 1:
        raise InputError(
            f"{name}: {len(found)} files match {wanted!r}: name one as `list` shows it"
        )
    if not found:
        names = [entry.name for _, entry in files if entry.kind != "machine code"]
        cause = f"no file {wanted!r} on the disk" if wanted else f"name a file, as {name}:NAME"
        raise InputError(f"{name}: {cause}. It holds: {', '.join(names[:40]) or 'no programs'}")
    return found[0]


def _loose(name: str) -> str:
    # The machine splits a name after six characters, with or without a point.
    return re.sub("[. ]", "", name).casefold()
