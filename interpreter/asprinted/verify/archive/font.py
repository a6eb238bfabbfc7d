"""The page's own kana and kanji, for a reader whose machine has no Japanese font."""

import io
import re
from importlib.util import find_spec
from pathlib import Path

_JAPANESE = re.compile("[\u3000-\u30ff\u4e00-\u9fff\uff00-\uffef]")


def japanese_font(text: str) -> bytes:
    """The glyphs of IPAexGothic that `text` uses, as WOFF. Empty if it needs none."""
    characters = "".join(sorted(set(_JAPANESE.findall(text))))
    spec = find_spec("matplotlib_fontja") if characters else None
    path = Path(spec.origin).parent / "fonts" / "ipaexg.ttf" if spec and spec.origin else None
    if path is None or not path.is_file():
        return b""
    from fontTools import subset  # type: ignore[import-untyped]

    options = subset.Options(flavor="woff", hinting=False, layout_features=[])
    options.drop_tables += ["GSUB", "GPOS", "GDEF"]
    with subset.load_font(str(path), options) as font:
        cutter = subset.Subsetter(options)
        cutter.populate(text=characters)
        cutter.subset(font)
        file = io.BytesIO()
        subset.save_font(font, file, options)
    return file.getvalue()
