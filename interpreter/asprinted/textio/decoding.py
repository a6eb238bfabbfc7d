"""Bytes to text, in any encoding and with any line ending."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from asprinted.errors import InputError
from asprinted.textio.charsets import Charset
from asprinted.textio.detection import Origin, likeliest_encoding

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_OTHER_FORMATS = {
    b"%PDF-": "a PDF file",
    b"PK\x03\x04": "a ZIP archive or an office document",
    b"\xd0\xcf\x11\xe0\xa1\xb1": "an office document",
    b"{\\rtf": "an RTF document",
    b"\x1f\x8b\x08": "a gzip archive",
    b"\xfc\x00\x01\x00": "a QuickBASIC binary save",
    b"\xfd\x00\xb8": "a screen picture made by BSAVE",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff\xe0": "a picture",
}
_ALIASES = {
    "nec": ("nec", "nec8", "nec8bit", "pc88", "pc98", "kiko"),
    "shift-jis": ("shiftjis", "sjis", "cp932", "ms932", "mskanji", "windows31j"),
    "euc-jp": ("eucjp", "euc", "ujis"),
    "cp437": ("cp437", "437", "ibm437"),
}
_RARE_LETTER = re.compile("[\u0180-\u0217\u0220-\u02ff\u0370-\u0385\u03d7-\u03ff\u0460-\u07ff]")


class Decoded(NamedTuple):
    """A file's text, with its line endings as they were."""

    text: str
    encoding: str  # "ki/ko" for NEC's 8-bit set with kanji in it
    notes: tuple[str, ...] = ()
    doubtful: bool = False  # another encoding was nearly as likely


def plain_newlines(text: str) -> str:
    """Make every line ending "\\n". CR CR LF is what a second conversion makes of CR LF."""
    if "\r" not in text:
        return text
    if text.count("\r\r\n") == text.count("\n"):
        text = text.replace("\r\r\n", "\n")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def canonical_encoding(encoding: str) -> str:
    """Our name for an encoding that the user named."""
    plain = re.sub(r"[^a-z0-9]", "", encoding.lower())
    for name, aliases in _ALIASES.items():
        if plain in aliases:
            return name
    try:
        "".encode(encoding)  # Refuses codecs such as zlib, which are not text encodings.
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise InputError(
            f"unknown encoding {encoding!r}: use utf-8, utf-16, shift-jis, euc-jp, nec, cp437, "
            "or another name that Python knows"
        ) from None


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by the zero bytes of digits and line ends."""
    for bom, name in _BOMS:
        if data.startswith(bom):
            return None if name == "utf-8" else name
    head = data[:4096]
    if b"\0" not in head:
        return None
    for name in ("utf-16-le", "utf-16-be"):
        text = head.decode(name, "ignore").rstrip("\0\x1a")
        plain = sum(c < "\x7f" for c in text)
        if text and plain * 8 >= len(text) and not re.search(r"[\0-\x08\ue000-\uf8ff]", text):
            return name
    return None


def refuse_documents(data: bytes, name: str) -> None:
    """Name the kind of a file that is plainly not text."""
    for magic, kind in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InputError(f"{name}: this is {kind}, and plain text is needed")


def decode(
    data: bytes, name: str, encoding: str | None = None, origin: Origin = Origin.UNKNOWN
) -> Decoded:
    """Decode a text file. Without `encoding` it is detected, with `origin` as a clue."""
    refuse_documents(data, name)
    chosen = canonical_encoding(encoding) if encoding else wide_encoding(data)
    if chosen == "utf-16":
        chosen = wide_encoding(data) or "utf-16-le"
    if chosen and chosen.startswith(("utf-16", "utf-32")):
        if len(data) % 2:
            data = data.removesuffix(b"\x1a")  # as COPY /A appends it
        return tidy(decode_as(data, chosen, name), chosen, name)
    end = _end_of_text(data.decode("latin-1"))
    data, notes = data[:end], _note_on_tail(data[end:].decode("latin-1"), name)
    rival = None
    if chosen is None:
        chosen, rival = detect(data, origin)
        if rival:
            notes += (f"{name}: read as {chosen}; if it is {rival}, give --encoding {rival}",)
    text = decode_as(data, chosen, name)
    if chosen == "nec" and b"\x1bK" in data:
        chosen = "ki/ko"
    return Decoded(tidy(text, chosen, name).text, chosen, notes, rival is not None)


def tidy(text: str, encoding: str, name: str) -> Decoded:
    """Drop the end-of-file mark and byte-order marks, and compose accents as keyboards do."""
    end = _end_of_text(text)
    text, notes = text[:end], _note_on_tail(text[end:], name)
    if encoding.startswith("utf") and not text.isascii():
        text = re.sub("[\ufeff\u200b\u2060]", "", text)
        text = re.sub("[\ud800-\udfff]", "\ufffd", text)
        marked = ".[\u0300-\u036f\u3099\u309a]{1,4}"
        text = re.sub(marked, lambda m: unicodedata.normalize("NFC", m[0]), text)
    return Decoded(text, encoding, notes)


def detect(data: bytes, origin: Origin) -> tuple[str, str | None]:
    """The encoding of 8-bit text, and its rival if the call is close."""
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8", None
    if b"\x1b" in data and origin is not Origin.IBM_PC:
        if re.search(rb"\x1bK(?:[\x21-\x7e]{2})+\x1bH", data):
            return "nec", None
        if data.isascii() and re.search(rb"\x1b\$[B@]", data):
            return "iso2022_jp_ext", None
    if data.isascii() or _is_utf8(data):
        return "utf-8", None
    return likeliest_encoding(data, origin)


def decode_as(data: bytes, encoding: str, name: str) -> str:
    """Decode in a known encoding. The machines' own sets have a character for every byte."""
    if encoding in ("nec", "shift-jis", "cp437"):
        return Charset(encoding, yen=False).decode(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        row = plain_newlines(data[: error.start].decode("latin-1").replace("\0", "")).count("\n")
        raise InputError(
            f"{name}:{row + 1}: byte {error.start} ({data[error.start]:02X}) is not valid "
            f"{encoding}: the file is damaged, or needs another --encoding"
        ) from None
    except UnicodeError as error:
        raise InputError(f"{name}: not valid {encoding}: {error}") from None


def _is_utf8(data: bytes) -> bool:
    """Also true of UTF-8 with a few bad bytes, which must be reported and not read as mojibake."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd") - data.count("\ufffd".encode())
    if bad:
        return len(re.findall("[\u2000-\u9fff\uff00-\uffef]", text[:100_000])) > 4 * bad
    # Two kana, or two box-drawing characters, can spell a rare letter by accident.
    if not re.search(rb"[\x80-\xa0\xe0-\xff]", data) and _RARE_LETTER.search(text):
        return False
    return (
        re.search("[\xa0-\xfc\u0100-\u013e\u0141-\u017f\u0300-\u045f]|[^\0-\u07ff]", text)
        is not None
    )


def _end_of_text(text: str) -> int:
    """Ctrl-Z ends a file unless it is inside a string. Zero bytes pad its last sector."""
    at = text.find("\x1a")
    if at > 0 and text[at - 1] not in "\r\n":
        unquoted = re.match(r'(?:[^"\x1a]++|"[^"\r\n]*+"|")*+', text)
        at = unquoted.end() if unquoted else at
    return len((text if at < 0 else text[:at]).rstrip("\0"))


def _note_on_tail(tail: str, name: str) -> tuple[str, ...]:
    if tail.strip("\x1a\0\r\n "):
        return (f"{name}: ignored what follows the end-of-file mark (Ctrl-Z)",)
    return ()
