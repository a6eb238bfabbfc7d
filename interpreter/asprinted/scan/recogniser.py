"""Run the PP-OCRv6 text recogniser, which ships inside the rapidocr wheel, on strips.

It gives a probability for each of some 18,000 characters at every eighth column of pixels. We keep
ASCII and what Shift-JIS can spell, as nothing else was on a BASIC machine's printer.
"""

import unicodedata
from collections import Counter
from functools import cache
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import onnxruntime

from asprinted.errors import InputError
from asprinted.scan.layout import Indices, runs
from asprinted.scan.rows import Picture

_MODEL = "PP-OCRv6_rec_small.onnx"
_FRAME = 8
_LONGEST_GAP = 30  # pixels. Blank paper costs as much time as print.
_LONGEST_PIECE, _SHORT_PIECE = 1000, 160
_CHARACTER_WIDTHS = 15, 18
_WIDEST_CELL = 27
_KANA_STRETCH = 1.35
_KEPT = 6
_NEGLIGIBLE = 2e-6
_TWINS = {
    "0": "ØøθΘ∅ϴ⌀Φφ",
    "O": "Ο",
    '"': "“”″",
    "'": "‘’′´",
    "-": "–—―−",
    "*": "∗⁎※★",
    "^": "∧Λ↑",
    "\\": "¥￥",
    "|": "¦ǀ",
    ".": "…‥",
    "x": "×",
    "<": "‹",
    ">": "›",
}


class Frames(NamedTuple):
    """For each frame: its x in the strip, and its likeliest characters with their probabilities.

    The empty string stands for "no new character here".
    """

    x: Picture
    characters: Picture
    probabilities: Picture

    def votes(self, start: int, end: int) -> dict[str, float]:
        """The belief in each character that leaves ink, summed over some frames."""
        votes: dict[str, float] = {}
        characters = self.characters[start:end].ravel().tolist()
        for character, share in zip(characters, self.probabilities[start:end].flat, strict=True):
            if character not in ("", " "):
                votes[character] = votes.get(character, 0.0) + float(share)
        return votes


class Token(NamedTuple):
    """A character as read, and its frames."""

    character: str
    x: float
    start: int
    end: int


def tokens_of(frames: Frames) -> list[Token]:
    """The likeliest reading, blanks included."""
    best = frames.characters[:, 0]
    edges = [0, *np.flatnonzero(best[1:] != best[:-1]) + 1, len(best)]
    return [
        Token(str(best[start]), float(frames.x[start:end].mean()), start, end)
        for start, end in pairwise(edges)
        if best[start]
    ]


def crowded_kana(tokens: list[Token], reach: float) -> list[float]:
    """The places of the katakana that stand too near to each other to be of full width."""
    places = [t.x for t in tokens if "ァ" <= t.character <= "ー" or "ｦ" <= t.character <= "ﾟ"]
    return sorted({x for pair in pairwise(places) if pair[1] - pair[0] < reach for x in pair})


def text_of(frames: Frames) -> str:
    return "".join(token.character for token in tokens_of(frames))


class Recogniser:
    """Safe to call from several threads."""

    def __init__(self) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_mem_pattern = False  # It would keep a plan for every width of strip.
        options.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(
            str(_model()), options, providers=["CPUExecutionProvider"]
        )
        listed = self._session.get_modelmeta().custom_metadata_map["character"]
        self._readings = ["", *map(_reading, listed.split("\n")), " "]

    def read(self, ink: Picture) -> Frames:
        frames = self._read_at(ink, _squeeze(ink))
        # A long rule of stars can make the model give up on the whole row.
        if 2 * len(tokens_of(frames)) + 8 < len(runs(ink.max(axis=0) > 0.5)):
            frames = self._read_at(ink, _squeeze(ink), _SHORT_PIECE)
        # The model knows kana at their full width, so those of an 8-bit printer are widened.
        if len(crowded_kana(tokens_of(frames), _WIDEST_CELL)) >= 2:
            return self._read_at(ink, _KANA_STRETCH)
        return frames

    def _read_at(self, ink: Picture, squeeze: float, longest: int = _LONGEST_PIECE) -> Frames:
        pieces = [self._read_piece(ink, columns, squeeze) for columns in _pieces(ink, longest)]
        return Frames(*(np.concatenate(parts) for parts in zip(*pieces, strict=True)))

    def _read_piece(self, ink: Picture, columns: Indices, squeeze: float) -> Frames:
        count = max(round(len(columns) * squeeze / _FRAME), 1) + 1
        columns = np.pad(
            columns, (0, max(round(count * _FRAME / squeeze) - len(columns), 0)), "edge"
        )
        pixels = cv2.resize(
            ink[:, columns], (count * _FRAME, len(ink)), interpolation=cv2.INTER_AREA
        )
        pixels = np.repeat(1 - 2 * pixels[None, None], 3, axis=1)
        scores = self._session.run(None, {self._session.get_inputs()[0].name: pixels})[0][0]
        characters = np.full((count, _KEPT), "")
        probabilities = np.zeros((count, _KEPT), np.float32)
        for at, frame in enumerate(scores):
            beliefs: Counter[str] = Counter()
            likely = np.flatnonzero(frame > _NEGLIGIBLE)
            for index in likely[np.argsort(-frame[likely])[: 5 * _KEPT]].tolist():
                if (reading := self._readings[index]) is not None:
                    beliefs[reading] += frame[index]
            for rank, pair in enumerate(beliefs.most_common(_KEPT)):
                characters[at, rank], probabilities[at, rank] = pair
        middles = ((np.arange(count) + 0.5) * len(columns) / count).astype(int)
        return Frames(columns[middles].astype(float), characters, probabilities)


def _squeeze(ink: Picture) -> float:
    """Narrow print is read as well as wide print, and sooner.

    Rows get one of two widths, because a glyph that is misread at one is often right at the other.
    """
    steps = np.diff(runs(ink.max(axis=0) > 0.5)[:, 0])
    if len(steps) < 3:
        return 0.85
    return float(np.clip(_CHARACTER_WIDTHS[len(steps) % 2] / np.percentile(steps, 35), 0.6, 1))


@cache
def recogniser() -> Recogniser:
    return Recogniser()


def _model() -> Path:
    # Importing rapidocr would take a second, and only its file is needed.
    spec = find_spec("rapidocr")
    path = Path(spec.origin if spec and spec.origin else "").parent / "models" / _MODEL
    if not path.is_file():
        raise InputError(f'rapidocr has no {_MODEL}. Run: pip install "rapidocr==3.10.*"')
    return path


def _reading(character: str) -> str | None:
    """What one of the model's characters counts as."""
    for plain, twins in _TWINS.items():
        if character in twins and character:
            return plain
    # Accents, and full-width forms. The width of a glyph is measured later.
    base = "".join(
        c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c)
    )
    if len(base) == 1 and base.isascii():
        return base
    if character and character.encode("cp932", "ignore"):
        return character
    return None


def _pieces(ink: Picture, longest: int) -> list[Indices]:
    """The columns to read, with long gaps shortened, in pieces that end at wide gaps."""
    keep = np.ones(ink.shape[1], bool)
    gaps = runs(ink.max(axis=0) < 0.3)
    for start, end in gaps:
        keep[start + _LONGEST_GAP // 2 : max(end - _LONGEST_GAP // 2, 0)] = False
        if start == 0 or end == len(keep):
            keep[start:end] = False
    columns = np.flatnonzero(keep)
    if not len(columns):
        return [np.arange(min(_FRAME, len(keep)))]
    before, after = np.arange(max(columns[0] - 8, 0), columns[0]), columns[-1] + np.arange(1, 5)
    columns = np.concatenate([before, columns, after.clip(max=len(keep) - 1)])
    pieces = []
    while len(columns) > 1.3 * longest:
        low, high = columns[longest * 6 // 10], columns[longest]
        inside = gaps[(gaps[:, 0] > low) & (gaps[:, 1] < high)]
        cut = inside[np.diff(inside).argmax()].mean() if len(inside) else high
        pieces.append(columns[columns < cut])
        columns = columns[columns >= cut]
    return [*pieces, columns]
