import os
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asprinted import limits
from asprinted.errors import InputError, LimitError
from asprinted.source.charset import charset_for, default_charset
from asprinted.source.reader import parse_listing
from asprinted.textio.reading import read_bytes, read_text, read_toml

KANJI = '10 REM 漁獲\n20 A$="表示あが〜ｿ":PRINT A$;LEN(A$);7\\2\n30 PRINT "再捕尾数を入力"\n'
KANA = '10 PRINT "┌──┐ｷﾞｮｶｸ ♥ 5円"\n'
NEC_KANA = b'10 PRINT "\x98\x95\x95\x99\xb7\xde\xae\xb6\xb8 \xe9 5\xf1"\n'


def ki_ko(text):
    pieces = (
        c.encode("cp932") if len(c.encode("cp932")) == 1 else c.encode("iso2022_jp") for c in text
    )
    data = b"".join(pieces).replace(b"\x1b(B\x1b$B", b"")
    return data.replace(b"\x1b$B", b"\x1bK").replace(b"\x1b(B", b"\x1bH")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932", "euc_jp", "ki/ko"],
)
def test_one_japanese_listing_prints_the_same_from_every_encoding(encoding, ending):
    import asprinted

    text = KANJI.replace("\n", ending) + "\x1a"
    data = ki_ko(text) if encoding == "ki/ko" else text.encode(encoding)
    listing = parse_listing(data)
    assert listing.charset == parse_listing(KANJI).charset
    assert listing.dialect_hint == ("n88-86" if encoding == "ki/ko" else None)
    assert asprinted.loads(data).run().output == "表示あが～ｿ 11  3 \n再捕尾数を入力\n"


@pytest.mark.parametrize("data", [NEC_KANA, KANA.encode(), KANA.encode("utf-16")])
def test_kana_and_graphics_are_single_bytes_from_every_encoding(data):
    listing = parse_listing(data)
    assert listing.charset.encode(listing.text()) == NEC_KANA


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("ﾃｽﾄ", "cp932"),
        ("ﾃｽ", "cp932"),
        ("ﾃﾞｰﾀ ﾉ ｶｽﾞ", "cp932"),
        ("ﾃﾞｰﾀ ﾉ ｶｽﾞ", "euc_jp"),
        ("平均", "cp932"),
        ("平均", "euc_jp"),
        ("計算結果", "euc_jp"),
        ("╔════╗", "cp437"),
        ("┌────┐", "cp437"),
        ("Größe in Längen", "cp437"),
        ("Größe in Längen", "cp1252"),
        ("é", "utf-8"),
    ],
)
def test_short_texts_are_told_apart(text, encoding):
    line = f'10 PRINT "{text}"\n'
    assert parse_listing(line.encode(encoding)).text() == line


def test_windows_quotes_delimit_strings():
    assert parse_listing("10 PRINT “A”;B–1".encode("cp1252")).text() == '10 PRINT "A";B-1\n'


def test_only_clear_evidence_hints_at_gw():
    hints = [parse_listing(f'10 A$="{s}"'.encode("cp437")).dialect_hint for s in ("┌───┐", "│")]
    assert hints == ["gw", None]


def test_a_close_call_is_noted_and_can_be_overridden():
    data = b'10 PRINT "\xc4"'
    assert "--encoding cp437" in parse_listing(data).notes[0]
    assert [parse_listing(data, **how).text()[10] for how in ({}, {"dialect": "gw"})] == ["ﾄ", "─"]
    assert parse_listing(data, encoding="latin-1").text()[10] == "Ä"


@pytest.mark.parametrize("encoding", ["nec", "cp437"])
def test_every_raw_byte_survives(encoding):
    data = b'10 A$="' + bytes(range(0x80, 0x100)) + b'\\"\n'
    listing = parse_listing(data, encoding=encoding)
    assert listing.charset.encode(listing.text()) == data


@given(
    st.text(
        st.characters(min_codepoint=0x80, codec="utf-8", exclude_characters="\u2028”"), max_size=40
    )
)
def test_any_string_survives_the_charset_of_its_listing(characters):
    for dialect in ("n88", "gw", "kbasic"):
        listing = parse_listing(f'10 A$="{characters}"', dialect=dialect)
        text = listing.text().replace("\\", "")
        assert listing.charset.decode(listing.charset.encode(text)) == text


def test_kanji_graphics_and_foreign_characters_share_a_listing():
    listing = parse_listing('10 PRINT "漢╭é😀"')
    assert listing.charset.decode(listing.charset.encode("漢╭é😀")) == "漢╭é😀"
    assert listing.charset.encode("漢") == b"\x8a\xbf"
    assert "stand-in" in listing.notes[0]


def test_a_kanji_comment_does_not_widen_graphics():
    assert parse_listing('10 PRINT "╭─" \' 枠').charset.encode("╭─") == b"\x9c\x95"


def test_output_and_answers_never_fail():
    nec, sjis = default_charset("n88"), charset_for("漢", "", "n88")
    assert nec.decode(b"\\\x07\xe9\x1bK4A\x1bH") == "¥\x07♥漢"
    assert default_charset("gw").decode(b"\\\x9d") == "\\¥"
    assert sjis.decode(b"\x95\x5c\x5c\xe9") == "表¥♥"
    assert nec.encode("¥１２漢") == b"\\12?"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (KANJI.encode()[:-4], None, r":3: byte \d+ \(E5\) is not valid utf-8"),
        (b"10 END", "klingon", "unknown encoding 'klingon'"),
        (b"10 END", "zlib", "unknown encoding 'zlib'"),
        (b"%PDF-1.4\n1 0 obj", None, "a PDF file"),
        (b"\x7fELF\x02\x01\x01\0\n10 x", None, "not text"),
    ],
)
def test_unreadable_bytes_are_named(data, encoding, message):
    with pytest.raises(InputError, match=message):
        parse_listing(data, encoding=encoding)


def test_text_and_toml_files_read_in_any_encoding(write):
    assert read_text(write("4\r\nはい\r20\x1a".encode("cp932"))) == "4\nはい\n20"
    assert read_toml(write('a = "é"\r\n'.encode("utf-16"))) == {"a": "é"}
    with pytest.raises(InputError, match=r"not valid TOML.*line 2"):
        read_toml(write("a = 1\nb = \n"))
    with pytest.raises(InputError, match="nested too deeply"):
        read_toml(write("a = " + "[" * 10_000))


def test_a_path_that_is_no_file_is_named(tmp_path):
    for path in (tmp_path, tmp_path / "absent", "a\0b"):
        with pytest.raises(InputError, match="cannot read"):
            read_bytes(path)


def test_a_huge_file_is_refused(write):
    path = write(b"")
    os.truncate(path, limits.FILE_BYTES)
    assert len(read_bytes(path)) == limits.FILE_BYTES
    os.truncate(path, 2**30)
    with pytest.raises(LimitError, match="8 MiB"):
        read_bytes(path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_an_endless_pipe_is_refused(tmp_path):
    def pour():
        with pytest.raises(BrokenPipeError), open(tmp_path / "pipe", "wb", 0) as pipe:  # noqa: PT012
            while True:
                pipe.write(b"10 END\n" * 10_000)

    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=pour, daemon=True)
    writer.start()
    with pytest.raises(LimitError):
        read_bytes(tmp_path / "pipe")
    writer.join()


def test_utf_32_is_not_taken_for_an_empty_save():
    listing = parse_listing("\ufeff10 PRINT 1\n".encode("utf-32-le"))
    assert listing.text() == "10 PRINT 1\n"
