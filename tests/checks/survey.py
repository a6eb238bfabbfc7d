"""Measure `check` on real listings. The figures of docs/reference/check.md come from here.

    survey.py damage [-v] TRUE.bas OCR.txt [TRUE.bas OCR.txt ...]
    survey.py sound [-v] DIALECT FILE...

`damage` extracts the listing from OCR text, and compares each of its lines with the true one. Only
code counts: not case, blanks, comments or the words of strings. `sound` counts false alarms in
undamaged programs. DIALECT may be `auto`.
"""

import re
import sys
from collections import Counter
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path

import asprinted
from asprinted.checks.checker import check
from asprinted.errors import AsprintedError
from asprinted.source.errata import Errata, correct_rows
from asprinted.source.paper import find_listings
from asprinted.source.reader import parse_listing, read_listing
from asprinted.source.typography import parts, plain
from asprinted.syntax.parser import parse_line

VERBOSE = "-v" in sys.argv
OUTCOMES = ("restored", "better", "better and silently wrong", "wrongly changed")
ANSWERS = ["1", "2", "3", "1", "0"] * 8


def show(*words):
    if VERBOSE:
        print(*words, sep=" | ")


def code_of(line):
    text = plain(line).replace("|", "¦")  # In these dialects a bar is no quote.
    code = "".join(text[start:end] for part, start, end in parts(text) if part in ("code", "data"))
    return re.sub(r'\s|"$', "", re.sub(r'"\s*$', "", code)).upper()


def align(true_lines, rows):
    """The rows of each true line that the OCR kept: its best match, and the wrapped rows below."""
    squeezed = [re.sub(r"\s", "", plain(row)).upper() for row in rows]
    scores = []
    for number, line in enumerate(true_lines):
        matcher = SequenceMatcher(autojunk=False)
        line = re.sub(r"\s", "", line).upper()
        for at, row in enumerate(squeezed):
            matcher.set_seqs(row, line[: max(len(row), 30)])
            if matcher.real_quick_ratio() > 0.6 < matcher.quick_ratio() and matcher.ratio() > 0.6:
                scores.append((matcher.ratio(), number, at))
    starts = {}
    for _, number, at in sorted(scores, reverse=True):
        if all((number - n) * (at - other) > 0 for n, other in starts.items()):
            starts[number] = at
    for number, at in sorted(starts.items()):
        end, length = at + 1, len(re.sub(r"\s", "", true_lines[number]))
        while end < len(rows) and end not in starts.values():
            if len("".join(squeezed[at : end + 1])) > length + 3:
                break
            end += 1
        yield true_lines[number], range(at, end)


def with_proposals(rows, proposed):
    entries = []
    for finding in proposed:
        with suppress(AsprintedError):
            correct_rows(rows, Errata("proposals", (*entries, *finding.repair.entries)))
            entries += finding.repair.entries
    return correct_rows(rows, Errata("proposals", tuple(entries)))


def parses(rows):
    (first, *others) = [row for row in rows if row.strip()] or [""]
    head = re.match(r"\s*\d+\s", plain(first))
    text = plain(first)[head.end() :] if head else ""
    return bool(head) and not others and not any(s.problem for s in parse_line(text, "gw"))


def is_same(rows, line):
    """Blanks count only if the line fails without them."""
    whole = sum(map(bool, rows)) == 1 and parses(rows) == parses([line])
    return whole and code_of("".join(rows)) == code_of(line)


def distance(one, other):
    """The fewest characters to change, add or drop, to make one line's code the other's."""
    one, other = code_of(one), code_of(other)
    row = range(len(other) + 1)
    for at, character in enumerate(one, 1):
        above, row = row, [at]
        for place, each in enumerate(other):
            row.append(min(row[-1] + 1, above[place + 1] + 1, above[place] + (each != character)))
    return row[-1]


def survey_damage(pairs):
    counts = Counter()
    for truth, ocr in pairs:
        true_lines = [line for line in Path(truth).read_text("utf-8").splitlines() if line.strip()]
        dialect = "n88" if re.search(r"GOSUB \*", "".join(true_lines)) else "gw"
        for found in find_listings(Path(ocr).read_text("utf-8")):
            rows = found.text.splitlines()
            report = check(parse_listing(found.text, dialect=dialect), dialect)
            after = with_proposals(rows, report.proposed)
            for line, span in align(true_lines, rows):
                before, now = ([each[at] for at in span] for each in (rows, after))
                findings = [each for each in report.findings if each.row - 1 in span]
                outcome = _tally(counts, line, before, now, findings)
                if outcome:
                    show(outcome, Path(ocr).name, line, before, now)
    total, damaged = counts["lines"], counts["damaged"]
    print(f"{total} lines, {damaged} damaged")
    print(f"flagged: {counts['flagged'] / damaged:.1%} of the damaged lines")
    print(f"flagged: {counts['false alarm'] / (total - damaged):.1%} of the right lines")
    print(f"right: {1 - damaged / total:.1%} before, {counts['right'] / total:.1%} after proposals")
    print(f"right lines made wrong: {counts['spoilt']}")
    for level in ("strong", "moderate", "unstated"):
        if tally := [f"{counts[level, each]} {each}" for each in OUTCOMES if counts[level, each]]:
            print(f"lines with {level} proposals:", ", ".join(tally))


def _tally(counts, line, before, now, findings):
    was_right = is_same(before, line)
    is_right = is_same(now, line)
    counts.update(lines=1, damaged=not was_right, right=is_right)
    if was_right:
        counts.update({"false alarm": bool(findings), "spoilt": not is_right})
        return "spoilt" * (not is_right) or (findings and f"false alarm: {findings[0].message}")
    counts["flagged"] += bool(findings)
    if now == before:
        return "unrepaired" if findings else "missed"
    levels = {getattr(each.repair, "confidence", "unstated") for each in findings if each.repair}
    level = min(levels, default="moderate")
    old, new = "".join(before), "".join(now)
    if is_right:
        outcome = "restored"
    elif distance(old, line) - distance(new, line) < distance(old, new):
        outcome = "wrongly changed"
    else:
        outcome = "better" + " and silently wrong" * (
            parses(now) and all(f.repair for f in findings)
        )
    counts[level, outcome] += 1
    return None if is_right else f"{outcome} ({level})"


def survey_sound(dialect, files):
    counts = Counter()
    for file in files:
        try:
            program = asprinted.load(file, dialect=dialect)
            listing = read_listing(file, dialect=program.dialect)
        except AsprintedError:
            continue
        findings = check(listing, program.dialect).findings
        errors = [each for each in findings if each.severity == "error"]
        counts.update(programs=1, lines=len(listing.lines), with_error=bool(errors))
        runs = program.run(ANSWERS, timeout=0.3).status != "error"
        counts.update(run=runs, run_with_error=runs and bool(errors))
        texts = {line.number: line.text for line in listing.lines}
        for each in findings:
            if each.repair:
                fails = each.code in ("syntax", "type-mismatch") and each.line in texts
                counts["proposals for lines that fail" if fails else "other proposals"] += 1
            if each.repair or each in errors:
                first = each.excerpt.partition("\n")[0]
                show(
                    Path(file).name,
                    f"{runs=}",
                    each.code,
                    each.message,
                    first,
                    each.repair and each.repair.change,
                )
    print(*(f"{key.replace('_', ' ')}: {count}" for key, count in counts.items()), sep="\n")


if __name__ == "__main__":
    kind, *names = [word for word in sys.argv[1:] if word != "-v"]
    if kind == "damage":
        survey_damage(zip(names[::2], names[1::2], strict=True))
    else:
        survey_sound(None if names[0] == "auto" else names[0], names[1:])
