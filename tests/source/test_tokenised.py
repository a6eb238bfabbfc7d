import pytest
from hypothesis import given
from hypothesis import strategies as st

from asprinted.errors import InputError
from asprinted.numeric.choice import make_arithmetic
from asprinted.source.constants import spell_real
from asprinted.source.protection import unprotect
from asprinted.source.reader import parse_listing, read_listing

GW_TEXT = r"""10 DEFINT I:DIM A(300) ' set up
20 WHILE I<2:I=I+1:WEND
30 IF I THEN 50 ELSE PRINT TAB(3);"ELSE";&HFF;&O17
40 DATA 1,"a:b",PRINT:X=.5+1E+10+40000!+.25#
50 PRINT MID$(DATE$,1);CVI("AB");FNA(2)\3:REM done
"""
# GW_TEXT as PC-BASIC saves it, plain and with ,P.
GW_SAVE = bytes.fromhex(
    "ff8a120a00ad20493a862041281c2c0129203a8fd920736574207570009d121400b1e92049e8133a49e749e9"
    "123ab200c3121e008b204920cd200e3200203aa1209120ce14293b22454c5345223b0cff003b0b0f0000f512"
    "28008420312c22613a62222c5052494e543a58e71d00000080e91df90215a2e91d00401c90e91f0000000000"
    "00007f001c1332009120ff8328fe8d2c12293bfd812822414222293bd141281329f4143a8f20646f6e650000"
    "001a"
)
GW_PROTECTED = bytes.fromhex(
    "fed5a9bf54fe12e627ff195cdaa67b0ebc52a974cbf337077f36a1f3ed04b52af596a92c0b93c73a7a2fed9c"
    "01baff66f5b29bee68e633e51b894a27c6ae5af7b384c763a31f38c6f0ca229e90b39a50bdd2f1eaa0d2d8a3"
    "dc05724a0289137f3483d23a7cdaa4d4f6192d298a0c08af0e0df5d066734c031948679417ff1fee09813fd4"
    "0d71af4fe870de447e608465b775d4a0613b9ce404317be1d081f6a2a3b2db19cab8983dc7fadf7613e6def5"
    "c71a"
)
PC88 = {
    10: b"\x82 I\xf1\x12 \xdc \x0f\x0a:\x91 \xff\x87(I);\x1d\0\0\0\x80:\x83 :\x8f\xe9 \xc3\xbd\xc4",
    20: b'\x8b A$\xf1"\xe9" \xdd \x0e\x0a\0 :\x9f \xff\xd2(\x11,\x11)\xf4(\x1c\x7f\x02,\x0c\xc7\0)',
}
PC88_TEXT = """10 FOR I=1 TO 10:PRINT SQR(I);.5:NEXT ' ﾃｽﾄ
20 IF A$="♥" THEN 10 ELSE WINDOW(0,0)-(639,&HC7)
"""
PC98 = {
    10: b"\x9e\x01I\0\xf1\x11\x01\xda\x02N\x02UM:\xc0\x01\xff\xba(I\0):\xb7\x01\0' note",
    20: b'\xc0\x01"\x1bK$"4A\x1bH";A\0$:\xa3\x01\x0e\x0a\0',
    30: b"\0REM end",
}
PC98_TEXT = """10 FOR I=1 TO  NUM:PRINT SQR(I):NEXT ' note
20 PRINT "あ漢";A$:GOTO 10
30 REM end
"""


def protect(data, dialect):
    """Invert the unscrambling, one position at a time."""
    tables = [unprotect(bytes([byte]) * len(data), dialect) for byte in range(256)]
    return bytes([table[at] for table in tables].index(byte) for at, byte in enumerate(data))


@pytest.mark.parametrize("data", [GW_SAVE, GW_PROTECTED])
def test_gw_saves_written_by_a_peer(data):
    listing = parse_listing(data)
    assert (listing.text(), listing.dialect_hint) == (GW_TEXT, "gw")


@pytest.mark.parametrize("protected", [False, True])
@pytest.mark.parametrize(
    ("dialect", "lines", "text"), [("n88", PC88, PC88_TEXT), ("n88-86", PC98, PC98_TEXT)]
)
def test_nec_saves(make_save, dialect, lines, text, protected):
    data = make_save(dialect, lines)
    listing = parse_listing((protect(data, dialect) if protected else data) + b"\xff" * 9)
    assert (listing.text(), listing.dialect_hint) == (text, dialect)


def test_keywords_do_not_run_into_names(make_save):
    data = make_save("gw", {10: b"\x8bA\xeeB\xcd\x91C\xe9\xd1D(\x12)"})
    assert parse_listing(data).text() == "10 IF A AND B THEN PRINT C+FND(1)\n"


def test_a_jump_that_a_run_turned_into_an_address(make_save):
    data = make_save("n88", {10: b"\x89 \x0d\x0a\0", 20: b"\x81"})
    assert parse_listing(data).text() == "10 GOTO 20\n20 END\n"


def test_a_gw_save_that_starts_like_utf_16():
    assert parse_listing(b"\xff\xfe\x12\x0a\0\x81\0\0\0").text() == "10 END\n"


def test_a_program_that_ends_early_is_noted(make_save):
    data = make_save("n88", {10: b"\x81", 20: b"\x8f" + b"x" * 600})
    assert "ignored 606 bytes" in parse_listing(data[:6] + b"\0\0" + data[8:]).notes[0]


def test_a_save_cut_short_anywhere_is_refused(make_save):
    pc88, pc98 = make_save("n88", PC88), make_save("n88-86", PC98)
    for data in (GW_SAVE[:-1], GW_PROTECTED[:-1], pc88, pc98, protect(pc88, "n88")):
        for size in range(len(data)):
            with pytest.raises(InputError):
                parse_listing(data[:size])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"\xdd ", b"\xb3 ", r"PC-88 save: at byte 53, line 20: B3 is not a token"),
        (b"\xdd ", b"\xdd", "line 20: its length does not match its link"),
        (b"\x14\0", b"\x05\0", "line 10: the next line is numbered 5"),
    ],
)
def test_damage_is_placed(make_save, old, new, message):
    with pytest.raises(InputError, match=message):
        parse_listing(make_save("n88", PC88).replace(old, new))


@given(st.binary(min_size=7, max_size=7), st.integers(0x60, 0xA0), st.sampled_from(["gw", "n88"]))
def test_constants_read_back_to_the_same_bits_and_type(mantissa, exponent, dialect):
    arithmetic = make_arithmetic(dialect, on_fault=None)
    double = mantissa[:6] + bytes([mantissa[6] & 0x7F, exponent])
    for raw, kind, pack in ((double[4:], "!", arithmetic.mks), (double, "#", arithmetic.mkd)):
        text = spell_real(raw, dialect)
        if text.startswith("CV"):
            assert text[4:-1].split("+") == [f"CHR$({byte})" for byte in raw]
        else:
            found, value = arithmetic.literal(text)
            assert (found, pack(value)) == (kind, raw)


@pytest.mark.parametrize("dialect", ["gw", "n88"])
@pytest.mark.parametrize(
    "text", [".1", "3.14159", "2!", "0!", "40000!", "1E+10", "1#", ".1#", "1D+20"]
)
def test_usual_constants_list_as_typed(dialect, text):
    arithmetic = make_arithmetic(dialect, on_fault=None)
    kind, value = arithmetic.literal(text)
    assert spell_real((arithmetic.mks if kind == "!" else arithmetic.mkd)(value), dialect) == text


@pytest.mark.parametrize(
    ("save", "twin"),
    [
        (
            "fat8_d88_tool/deobfkey/PC88/pc88_key_recovery.bas",
            "fat8_d88_tool/deobfkey/PC88/pc88_key_recovery_bas_utf8.txt",
        ),
        (
            "mucom88/mucom88em/sdk_package/mucom88em_sdk.d88:mlf88",
            "mucom88/mucom88em/src/mlf88.bas",
        ),
    ],
)
def test_real_saves_list_as_their_twins(samples, save, twin):
    assert read_listing(samples / save).text() == read_listing(samples / twin).text()


def test_the_pc88_key_is_the_published_one(samples):
    key = (samples / "fat8_d88_tool/deobfkey/PC88/CK.DAT").read_bytes()
    scrambled = bytes((byte + 11 - at % 11) % 256 for at, byte in enumerate(key))
    assert unprotect(scrambled, "n88") == bytes(13 - at % 13 for at in range(143))
