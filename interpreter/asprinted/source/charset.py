"""Choose the character set that a listing runs in."""

from asprinted.dialects import dialect_named
from asprinted.textio.charsets import (
    CP437_TABLE,
    LINE_FEED,
    NEC_TABLE,
    Charset,
    code_page_table,
    is_japanese,
    shift_jis_code,
)
from asprinted.textio.decoding import canonical_encoding

_USER_AREA = 1880  # two-byte codes from F040


def default_charset(dialect: str) -> Charset:
    """The character set of a listing that is all ASCII."""
    rules = dialect_named(dialect)
    return Charset(rules.charset, yen=rules.yen)


def with_encoding(charset: Charset, encoding: str | None) -> Charset:
    """The character set for a run whose files are in the encoding that the user named.

    A code page is taken as the machine's own, so each character keeps the code that it has in the
    files. Text in any other encoding is converted to the listing's character set.
    """
    if encoding is None:
        return charset
    encoding = canonical_encoding(encoding)
    if code_page_table(encoding):
        return Charset(encoding, yen=charset.yen, file_encoding=encoding)
    return Charset(charset.name, yen=charset.yen, borrowed=charset.borrowed, file_encoding=encoding)


def charset_for(literals: str, comments: str, dialect: str) -> Charset:
    """The character set that holds a listing. It depends on the text alone, not on its encoding.

    `literals` is everything that a run can show, and `comments` the rest.
    """
    usual = default_charset(dialect)
    shown, unseen = ({c for c in set(t) if c > "\x7f"} - {LINE_FEED} for t in (literals, comments))
    own = set(CP437_TABLE if usual.name == "cp437" else NEC_TABLE)
    if usual.name == "cp437":
        kanji = is_japanese(shown)
    else:
        # Kanji in comments mark a kanji program too, unless its strings need the graphic codes.
        graphics = any(not shift_jis_code(c) for c in shown & own)
        evidence = (shown if graphics else shown | unseen) - own
        kanji = usual.kanji or any(map(shift_jis_code, evidence))
    if kanji:
        lacking = sorted(c for c in shown if not shift_jis_code(c))
        spare = [chr(0xE000 + at).encode("cp932") for at in range(min(len(lacking), _USER_AREA))]
        return Charset("shift-jis", yen=usual.yen, borrowed=dict(zip(lacking, spare, strict=False)))
    lacking = sorted(shown - own)
    if not lacking:
        return usual
    # Borrow first the codes that CHR$ is least likely to ask for: blanks, or accented letters.
    order = range(0x80, 0x100) if usual.name == "cp437" else range(0xFF, 0x7F, -1)
    spare = [code for at in order if usual.decode(code := bytes((at,))) not in shown]
    return Charset(usual.name, yen=usual.yen, borrowed=dict(zip(lacking, spare, strict=False)))
