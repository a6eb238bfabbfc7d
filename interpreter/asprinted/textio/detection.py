"""Tell the legacy encodings apart by how much each reading looks like something a person wrote."""

import re
from collections.abc import Callable
from enum import Enum, auto
from functools import cache

from asprinted.textio.charsets import NEC_TABLE

_SAMPLE_BYTES = 6000
# Bytes above ASCII with their neighbours, so that a long ASCII program costs nothing to judge.
_STRETCH = re.compile(rb"(?:[\x80-\xff][^\x80-\xff\r\n]{0,3})+")
# A word processor's quote or dash in code, where no encoding's letters belong.
_WINDOWS_MARK = re.compile(
    rb"(?<![^\r\n])\d+ (?!REM|DATA)[A-Z][ !#-&(-{]{0,80}"
    rb"(?:\x93[ -~]{0,255}\x94(?![A-Z])|\x96[ (.0-9])"
)
# Frequent in programs and papers. A misreading lands on one of these about one time in eight.
_COMMON_KANJI = (
    "一二三四五六七八九十百千万円年月日時分秒間週今前後上下左右中内外大小高低長短多少新古最初終始"
    "入出力計算数値式表示結果合平均標準偏差率係定推測量重体個回番号名文字列行点線面積角度速距離位"
    "置方法程解析関変化換配要素正負誤確認選択実験続了開閉読書込保存印刷画図色白黒赤青緑黄消去作成"
    "使用指設処理制御件条範囲区期限以未満全部本語英国人子生死亡残然自魚漁獲資源尾齢放流再捕識海水"
    "産群卵親加減乗除和総次第元同異相対比較性能機械電気圧温質問題答金額単価料学校会社場所地者手動"
    "止押何不可無有必現在発見観検査調整報情記録登順逆根近似収束微乱現象型形状態種類別等的目当得失"
    "敗勝例試東西南北京都県市町村山川田野住氏話言思考知来通過進戻移転返待受送信音曲楽半径直周辺軸"
    "座原基反応効編集削追更修頭末空幅横縦面際密布頻帰傾切片項級階差商余倍割引売買品物事業公世界漢"
)


class Origin(Enum):
    """What wrote a file, which is a clue to its encoding."""

    UNKNOWN = auto()
    IBM_PC = auto()
    JAPANESE_PC = auto()
    SPREADSHEET = auto()  # or an editor of today: neither uses the old machines' own sets

    @classmethod
    def of(cls, dialect: str | None) -> "Origin":
        if dialect is None:
            return cls.UNKNOWN
        return cls.IBM_PC if dialect == "gw" else cls.JAPANESE_PC


@cache
def _rules(encoding: str) -> tuple[re.Pattern[str], tuple[float, ...]]:
    """Patterns with the points that each matched character earns. The first match counts."""
    kana = [
        (r"([ｦ-ﾟ])\1{2,}", 0.0),
        (r"･{2,}", 1.0),
        (r"(?<=[a-z])[｡-ﾟ]|[｡-ﾟ](?=[a-z])", 0.0),
        (r"[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ|[ｷｼﾁﾆﾋﾐﾘ]ﾞ?[ｬ-ｮ]|[ｼﾁﾃ]ﾞ[ｨｪｬ-ｮ]", 1.7),
        (r"(?<![ｦ-ﾟ])[ｧ-ｰ]|(?<![ｦ-ﾟ])ﾝ(?=[ｦ-ﾟ])|[ﾞﾟ]", -1.0),
        (r"(?<![｡-ﾟ])[｡-ﾟ](?![｡-ﾟ])", 0.6),
        (r"[｡-ｫｬ-ｮ]", 0.3),
        (r"[ｯ-ﾝ]", 1.1),
    ]
    wide = [
        (r"(?<=[a-z]{2})[^\x00-\x7f｡-ﾟ](?=[a-z ])", 0.0),
        (r"([一-鿿ァィゥェォヵヶ])\1+", 0.0),
        (r"[ぁ-んァ-ヶー、。]", 4.0),
        (rf"[{_COMMON_KANJI}]", 3.6),
        (r"[　-〕！-～・…←-↓■□▲△▼▽◆◇○◎●★☆─-╋×÷±°α-ωΔΣ“”‘’−〜]", 2.6),
    ]
    rules = {
        "shift-jis": [*kana, *wide],
        "euc-jp": [*wide, (r"[｡-ﾟ]", 3.7)],
        "nec": [
            *kana,
            (r"[┌├└╭╰╞]?[─═]{2,}(?:[┬┼┴╪][─═]+)*[┐┤┘╮╯╡]?", 2.0),
            (r"([▁-▏▔▕◢-◥♠-♦●○╱-╳])\1+", 1.5),
            (r"(?<=[A-Za-z])[^\x00-\x7f]|[^\x00-\x7f](?=[a-z])", 0.0),
            (r"[│█♠-♦●○円年月日時分秒]", 1.0),
            (r"[\ue000-\uf8ff]", -2.0),
            (r"[^\x00-\x7f]", 0.6),
        ],
        "cp437": [
            (r"[┌├└╔╠╚╒╞╘╓╟╙]?[─═]{3,}(?:[┬┼┴╦╬╩╤╪╧╥╫╨][─═]+)*[┐┤┘╗╣╝╕╡╛╖╢╜]?", 2.0),
            (r"[╔╚╠]═+(?:[╦╩╬]═+)+[╗╝╣]", 2.0),
            (r"(?<![^\x00-\x7f])[┌└╔╚](?=[\x00-\x7f]+(?:[─═][\x00-\x7f]+)?[┐┘╗╝][\x00-\x7f])", 2.0),
            (r"[┌└╔╚][─═]*[┐┘╗╝]|([░▒▓█▄▀■·])\1{2,}", 1.8),
            (r"(?<=[A-Za-z])[à-öù-üÄÅÆÇÉÑÖÜß]{1,2}|[à-öù-üÄÅÆÇÉÑÖÜ](?=[a-z])", 1.5),
            (r"(?<![^\x00-\x7f])[│║°²±½¼µπΩ√≈≤≥÷■·](?![^\x00-\x7f])", 0.9),
            (r"[│║░▒▓█▄▀▌▐─═]", 0.5),
            (r"[^\x00-\x7f]", 0.2),
        ],
        "cp1252": [
            (r"(?<![^\x00-\x7f])[“”](?![^\x00-\x7f])|(?<=[A-Za-z])’(?=[a-z])", 1.2),
            (r"(?<=[A-Za-z])[à-öø-üÄÖÜß]{1,2}(?![^\x00-\x7f])|[à-öø-üÄÖÜÉ](?=[a-z]{2})", 1.3),
            (r"(?<![^\x00-\x7f])[À-ÖØ-Ü](?=[a-z])", 0.9),
            # A range. NEC's │ has the same byte, but as a table's rule it comes again at once.
            (r"(?<![–—]\d)(?<=\d)[–—](?=\d++(?![–—]))", 2.6),
            (r"(?<![^\x00-\x7f])[–—‘’°±µ×\xa0](?![^\x00-\x7f])", 0.55),
        ],
    }[encoding]
    rules.append(("\ufffd", -6.0))
    # The name of each rule's group tells which one matched. Back-references move with it.
    offset, parts = 0, []
    for at, (pattern, _) in enumerate(rules):
        parts.append(f"(?P<r{at}>" + pattern.replace(r"\1", rf"\{offset + 2}") + ")")
        offset += len(re.findall(r"\((?!\?)", pattern)) + 1
    return re.compile("|".join(parts)), tuple(points for _, points in rules)


def _score(text: str, encoding: str) -> float:
    pattern, points = _rules(encoding)
    total = sum(points[int(str(m.lastgroup)[1:])] * len(m[0]) for m in pattern.finditer(text))
    if encoding in ("shift-jis", "euc-jp"):
        # The other kanji of the JIS first level are plausible, and those of the second are not.
        rest = (c.encode("cp932", "ignore") for c in pattern.sub("", text) if c >= "一")
        total += sum(1.7 if b"\x88" <= code < b"\x98\x73" else -0.5 for code in rest)
    return total


def _nec(data: bytes) -> str:
    return data.decode("latin-1").translate(NEC_TABLE)


_READERS: dict[str, Callable[[bytes], str]] = {
    "shift-jis": lambda data: re.sub(
        "[\x80\uf8f0-\uf8f3]", "\ufffd", data.decode("cp932", "replace")
    ),
    "nec": _nec,
    "euc-jp": lambda data: data.decode("euc_jp", "replace"),
    "cp437": lambda data: data.decode("cp437"),
    "cp1252": lambda data: data.decode("cp1252", "replace"),
}


def likeliest_encoding(data: bytes, origin: Origin) -> tuple[str, str | None]:
    """The likeliest encoding of bytes that are not Unicode, and its rival if the call is close."""
    pieces, size = [], 0
    for match in _STRETCH.finditer(data):
        before = data[max(match.start() - 2, 0) : match.start()]
        pieces.append((before if before.isascii() else b"") + match[0][:_SAMPLE_BYTES])
        size += len(pieces[-1])
        if size > _SAMPLE_BYTES:
            break
    sample = b"\n".join(pieces)
    texts = {name: read(sample) for name, read in _READERS.items()}
    # Particles and verb endings settle it at once, which spares compiling the rules.
    for name in ("shift-jis", "euc-jp"):
        if "\ufffd" not in texts[name] and sum(map(texts[name].count, "のをはにしてすまで")) >= 3:
            return name, None
    scores = {name: _score(text, name) for name, text in texts.items()}
    scores["cp1252"] += 3 * len(_WINDOWS_MARK.findall(data[:100_000]))
    high = sum(byte > 0x7F for byte in sample)
    if origin is Origin.IBM_PC:
        scores["cp437"] += 0.9 * high
        scores["cp1252"] += 0.7 * high
        del scores["nec"]
    elif origin is Origin.JAPANESE_PC:
        scores["cp437"] -= 0.9 * high
    elif origin is Origin.SPREADSHEET:
        del scores["nec"], scores["cp437"]
    best, *others = sorted(scores, key=lambda name: -scores[name])
    rival = next((name for name in others if texts[name] != texts[best]), None)
    close = rival is not None and scores[best] - scores[rival] < min(3.0, 0.5 * high)
    return best, rival if close else None
