import pytest

from asprinted.cli import list_
from asprinted.errors import InputError
from asprinted.source.reader import read_listing

LONG = "".join(f"{number} PRINT {number}\n" for number in range(1, 600))


@pytest.fixture
def files(make_save):
    return {
        b"long  txt": (0x00, LONG.replace("\n", "\r\n").encode() + b"\x1a"),
        b"\0old": (0x00, b"10 END"),
        b"\xc3\xbd\xc4": (0x80, make_save("n88", {10: b"\x91 \x12"})),
        b"code": (0x01, b"\xc9"),
    }


@pytest.mark.parametrize(("media", "hint"), [("2D", "n88"), ("2DD", "n88-86"), ("2HD", "n88")])
def test_files_are_read_along_their_chains(write, make_disk, files, media, hint):
    path = write(make_disk(files, media), "a.d88")
    listing = read_listing(f"{path}:LONG.TXT")
    assert (listing.text(), listing.dialect_hint) == (LONG, hint)
    assert read_listing(f"{path}:ﾃｽﾄ").text() == "10 PRINT 1\n"


def test_list_shows_the_directory_whatever_the_image_is_called(write, make_disk, files, capsys):
    list_.command(str(write(make_disk(files), "image")))
    assert [row.split() for row in capsys.readouterr().out.splitlines()] == [
        ["long.txt", "text", "8960", "bytes"],
        ["ﾃｽﾄ", "BASIC", "256", "bytes"],
        ["code", "machine", "code", "256", "bytes"],
    ]


def test_an_image_may_hold_several_disks(write, make_disk):
    first, second = (make_disk({b"main": (0, b"%d END\r\n\x1a" % n)}) for n in (1, 2))
    path = write(first + second, "a.d88")
    assert read_listing(f"{path}:2:main").text() == "2 END\n"
    with pytest.raises(InputError, match="2 files match"):
        read_listing(f"{path}:main")


@pytest.mark.parametrize(
    ("member", "message"),
    [("", "name a file"), (":old", "no file 'old'.*long.txt, ﾃｽﾄ$"), (":code", "machine code")],
)
def test_a_wrong_name_is_explained(write, make_disk, files, member, message):
    with pytest.raises(InputError, match=message):
        read_listing(f"{write(make_disk(files), 'a.d88')}{member}")


CHAIN = b"\xc3\x05\x06\x07\x08"  # the long file's clusters, 9 down to 5
SECTOR = b"\x02\x00\x09\x01\x10\0\0\0"  # the header of its first sector, up to the status


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda image: image[:-1], "cut short"),
        (lambda image: image[:20], "not a D88 disk image"),
        (lambda image: image.replace(CHAIN, b"\x09" + CHAIN[1:]), "broken in the chain of long"),
        (lambda image: image.replace(CHAIN, b"\xff" + CHAIN[1:]), "broken in the chain of long"),
        (lambda image: image.replace(SECTOR + b"\0", SECTOR + b"\xb0"), r"sector 9.*error \(B0\)"),
        (lambda image: image.replace(SECTOR, b"\x07" + SECTOR[1:]), "sector 9.*is missing"),
        (lambda image: image.replace(b"\xfe\xfe", b"\0\0"), "no N88-BASIC directory"),
    ],
)
def test_damage_is_named(write, make_disk, files, damage, message):
    with pytest.raises(InputError, match=message):
        read_listing(f"{write(damage(make_disk(files)), 'a.d88')}:long.txt")


def test_two_good_allocation_tables_outvote_a_bad_one(write, make_disk, files):
    image = make_disk(files).replace(CHAIN, b"\xff" * 5, 1)
    assert read_listing(f"{write(image, 'a.d88')}:long.txt").text() == LONG


def test_an_unformatted_first_track_does_no_harm(write, make_disk, files):
    image = bytearray(make_disk(files))
    image[0x20:0x24] = bytes(4)
    assert read_listing(f"{write(bytes(image), 'a.d88')}:long.txt").text() == LONG
