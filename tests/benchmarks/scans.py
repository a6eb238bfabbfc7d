"""Measure OCR on typeset pages, beside rapidocr as it comes.

python tests/benchmarks/scans.py LISTINGS WORK [--pages 40] [--font FILE ...]

LISTINGS is a folder of .bas files in UTF-8. Pages come from ../shared/scan/make_pages.py, or with
--font from tests/scan/typeset.py. WORK keeps the pages and each reader's results: delete a result
to measure it again. Times are CPU seconds on one thread, without loading the models.
"""

import argparse
import json
import os
import random
import re
import runpy
import time
from collections import Counter, defaultdict
from functools import cache, partial
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import cv2
import numpy as np

from asprinted.proofread.reading import read_listings
from asprinted.scan.pages import open_page
from asprinted.scan.recogniser import recogniser
from asprinted.source.typography import parts

ROOT = Path(__file__).resolve().parents[2]
FACES = ("dot9", "dot16", "type", "gothic")
FORMS = (
    *(".png", "-200.png", ".jpg", "-2col.png", "-2col-200-ja.png"),
    *("-2col-ja.jpg", "-ja.pdf", "-2col-200.pdf", "-200-ja.jpg", "-2col-ja.png"),
)


def styled_pages(listings, work, count, seed, script):
    """For each page: its group, its file, its listing, and a function that makes it."""
    maker = runpy.run_path(script)
    for at in range(count):
        face, form = FACES[at % 4], FORMS[at // 4 % len(FORMS)]
        columns, depth = (49, 144) if "2col" in form else (104, 72)
        listing = next(
            each
            for each in listings
            if sum(len(maker["wrap"](row, columns)) for row in read(each).splitlines()) <= depth
        )
        listings.append(listings.pop(listings.index(listing)))
        page = work / f"{at:02}-{face}{form}"
        style = face + form.split(".")[0]
        yield face, page, listing, partial(maker["main"], listing, str(page), style, seed + at)


def font_pages(listings, work, fonts, seed):
    page_of = runpy.run_path(ROOT / "tests/scan/typeset.py")["page_of"]
    short = [each for each in listings if read(each).count("\n") < 60 and read(each).isascii()]
    for at, (font, listing) in enumerate(zip(fonts, short, strict=False)):
        page = work / f"{font.stem}.png"
        draw = partial(page_of, read(listing), str(font), 80, seed + at, photo=at % 3 == 2)
        yield font.stem, page, listing, lambda draw=draw, page=page: draw().save(page)


def read(path):
    return path.read_text(encoding="utf-8")


def ours(page):
    recogniser()
    start = time.process_time()
    found = max(read_listings([page]), key=lambda each: len(each.lines), default=None)
    lines = [[line.text, bool(line.doubts)] for line in found.lines] if found else []
    refused = not found or bool(found.problems)
    return {"seconds": time.process_time() - start, "lines": lines, "refused": refused}


@cache
def rapid_engine():
    from rapidocr import RapidOCR

    threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    return RapidOCR(params={"Global.log_level": "error", **threads})


def rapidocr(page):
    """Its boxes are put into rows here, and it is told where the columns are."""
    engine = rapid_engine()
    start = time.process_time()
    with open_page(str(page), 1) as opened:
        grey = opened.picture()
    result = engine(cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR))
    seconds = time.process_time() - start
    middle = grey.shape[1] * (0.48 if "2col" in page.name else 1)
    boxes = [
        (bool(box[0][0] > middle), box[[0, 3], 1].mean(), box[0][0], box[3][1] - box[0][1], text)
        for box, text in zip(result.boxes, result.txts, strict=True)
    ]
    rows, last = [], (None, 0)
    for column, y, x, height, text in sorted(boxes):
        if column != last[0] or y - last[1] > height / 2:
            rows.append([])
        rows[-1].append((x, text))
        last = column, y
    return {"seconds": seconds, "rows": [" ".join(t for _, t in sorted(row)) for row in rows]}


def kept(line, kinds):
    """A line without the blanks and the letter case of its code, and with only some other parts."""
    body = line.lstrip("0123456789")
    pieces = [line[: len(line) - len(body)]]
    for kind, start, end in parts(body):
        if kind == "code":
            pieces.append("".join(body[start:end].upper().split()))
        elif kind in kinds:
            pieces.append(body[start:end])
    return "".join(pieces)


def number(line):
    return re.match(r"\d*", line)[0]


def score_ours(result, truth):
    lines = {number(text): (text, marked) for text, marked in result["lines"]}
    counts = Counter(marked=sum(marked for _, marked in result["lines"]))
    for line in truth:
        text, marked = lines.get(number(line), ("", result["refused"]))
        counts["right"] += text == line
        counts["silent"] += not marked and kept(text, ["data"]) != kept(line, ["data"])
    numbers = set(map(number, truth))
    counts["silent"] += sum(not marked for key, (_, marked) in lines.items() if key not in numbers)
    read_as, meant = [text for text, _ in result["lines"]], truth
    same = [kept(line, ["data", "string"]) for line in read_as] == [
        kept(line, ["data", "string"]) for line in meant
    ]
    counts["runs"] = int(same and not result["refused"])
    return counts


def score_rapidocr(result, truth):
    """Blanks and wraps are forgiven, which they are not for us."""
    text = "\n" + "\n".join("".join(row.split()) for row in result["rows"]) + "\n"

    def found(line, ending):
        return re.search("\n" + "\n?".join(map(re.escape, "".join(line.split()))) + ending, text)

    comments = re.compile(r"(^\d+ *(?:REM|')).*")
    runs = all(found(comments.sub(r"\1", line), "") for line in truth)
    return Counter(right=sum(bool(found(line, "\n")) for line in truth), runs=int(runs))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("listings", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--pages", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--font", type=Path, nargs="+")
    parser.add_argument("--only", choices=["ours", "rapidocr"])
    parser.add_argument("--part", type=int, nargs=2, default=(1, 1), metavar=("K", "OF"))
    parser.add_argument("--maker", type=Path, default=ROOT.parent / "shared/scan/make_pages.py")
    call = parser.parse_args()
    cv2.setNumThreads(1)
    call.work.mkdir(exist_ok=True)
    listings = sorted(call.listings.glob("*.bas"))
    random.Random(call.seed).shuffle(listings)
    if call.font:
        pages = font_pages(listings, call.work, call.font, call.seed)
    else:
        pages = styled_pages(listings, call.work, call.pages, call.seed, call.maker)
    readers = {"ours": (ours, score_ours), "rapidocr": (rapidocr, score_rapidocr)}
    totals, seconds = defaultdict(Counter), defaultdict(list)
    for group, page, listing, make in list(pages)[call.part[0] - 1 :: call.part[1]]:
        if not page.exists():
            make()
        truth = [line.rstrip() for line in read(listing).splitlines()]
        flags = [flag for flag in ("2col", "200", "ja", "jpg") if flag in page.name[3:]]
        for name in [call.only] if call.only else readers:
            reader, score = readers[name]
            stored = page.with_name(f"{page.name}.{name}.json")
            if not stored.exists():
                stored.write_text(json.dumps(reader(page) | {"listing": listing.name}))
            result = json.loads(stored.read_text())
            seconds[name].append(result["seconds"])
            counts = score(result, truth) + Counter(pages=1, lines=len(truth))
            for key in (group, *flags, "all"):
                totals[name, key].update({**counts, "seconds": result["seconds"]})
    report(totals, seconds)


def report(totals, seconds):
    print("reader    style               pages lines  right  run silent marked  s/page")
    for (name, style), n in sorted(totals.items()):
        marks = f"{n['silent']:6} {n['marked'] / n['lines']:6.1%}" if name == "ours" else " " * 13
        print(
            f"{name:9} {style[:19]:19} {n['pages']:5} {n['lines']:5} {n['right'] / n['lines']:6.1%}"
            f" {n['runs']:4} {marks} {n['seconds'] / n['pages']:7.1f}"
        )
    if len(seconds) == 2:
        ratios = np.divide(seconds["ours"], seconds["rapidocr"])
        print(f"our time over rapidocr's: median {np.median(ratios):.2f}, most {ratios.max():.2f}")


if __name__ == "__main__":
    main()
