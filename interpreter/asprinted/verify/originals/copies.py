"""Pick the user's copy of a case's listing, and make it ready to run or say how it differs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile

from asprinted.errors import AsprintedError
from asprinted.source.corrections import Erratum, Join
from asprinted.verify.originals.code import Code, Lines, hashes_of, lines_of, text_of
from asprinted.verify.originals.doubts import settle
from asprinted.verify.originals.fitting import Fitted, fit_errata
from asprinted.verify.originals.papers import Found, Papers, fingerprints
from asprinted.verify.originals.stand_in import Recorded
from asprinted.verify.originals.wording import Wording
from asprinted.verify.results.report import sha256_of

_SAME_LISTING = 0.5  # With this share of its lines in common, a listing is a copy.
_MOST_NAMED = 20


@dataclass(frozen=True)
class Copy:
    """`corrected` is the text to run. Without one, `found` runs with all the case's errata.

    A copy with `faults` must not run, and `remark` names them.
    """

    found: Found
    corrected: str = ""
    remark: str = ""
    faults: int = 0


def _lines(numbers: Iterable[object]) -> str:
    names = [str(number) for number in numbers]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"and {len(names) - _MOST_NAMED} more"]
    return f"{'line' if len(names) == 1 else 'lines'} {', '.join(names)}"


def _faults(found: Found, own: Lines, fitted: Fitted, code: Code) -> Copy:
    """Name the wrong lines by the numbers that they have in the copy."""
    marks = hashes_of(lines_of(fitted.text, code.dialect), code.dialect)
    own_marks = hashes_of(own, code.dialect)
    joined = {entry.line for entry in fitted.applied if isinstance(entry, Join)}
    changed, missing, added = [], [], []
    for number in fitted.wrong:
        name = fitted.number_in_copy(number)
        if number not in marks:
            missing.append(name)
        elif number not in code.lines:
            added.append(name)
        else:
            # The errata may have joined the next lines to this one, and the fault may be there.
            parts = [name, *takewhile(joined.__contains__, (n for n in sorted(own) if n > name))]
            changed += [n for n in parts if own_marks.get(n) != code.uncorrected.get(n)] or [name]
    groups = {"other code in": changed, "it lacks": missing, "it adds": added}
    faults = "; ".join(f"{words} {_lines(lines)}" for words, lines in groups.items() if lines)
    remark = f"{found.path.name} differs from this case's listing, so it did not run: {faults}."
    if found.scan:
        remark += " If the scan was misread there, correct it with `asprinted extract --review`."
    return Copy(found, remark=remark, faults=len(fitted.wrong))


def _by_code(found: Found, errata: Sequence[Erratum], code: Code, wording: Wording) -> Copy | None:
    try:
        if code.share_in(lines_of(found.text, code.dialect)) < _SAME_LISTING:
            return None
        text, settled = settle(found.scan, code) if found.scan else (found.text, [])
        fitted = fit_errata(text, errata, code)
    except AsprintedError:
        return None
    if fitted.wrong:
        return _faults(found, lines_of(text, code.dialect), fitted, code)
    lines = lines_of(fitted.text, code.dialect)
    restored = wording.restore(lines, code.dialect)
    remarks = [
        f"The original ran from {found.path.name}, which has the code of this case's listing."
    ]
    if settled:
        remarks.append(f"Doubts of the scan were settled by reading: {'; '.join(settled)}.")
    if errata:
        remarks.append(f"Errata that it needed: {len(fitted.applied)} of {len(errata)}.")
    if reworded := [number for number in lines if restored[number] != lines[number]]:
        remarks.append(f"To find the results, the case's wording was used in {_lines(reworded)}.")
    comments = dict.fromkeys(code.lines, " REM")  # A lost comment may be the target of a jump.
    return Copy(found, text_of(comments | restored), " ".join(remarks))


def _by_rows(found: Found, rows: Sequence[str]) -> Copy | None:
    """For recorded numbers that have no code: only the blanks may differ."""
    marks, known = fingerprints(found.text), set(rows)
    if len(known & set(marks)) < _SAME_LISTING * len(known):
        return None
    name = found.path.name
    if marks == list(rows):
        return Copy(found, remark=f"The listing in {name} is this case's, but for its spacing.")
    pairs = zip(found.text.splitlines(), marks, strict=True)
    changed = [row.split()[0][:12] for row, mark in pairs if mark not in known and row.strip()]
    where = f"it differs at {_lines(changed)}" if changed else "lines are missing or moved"
    remark = f"{name} holds this case's listing, but not with the expected SHA-256: {where}"
    return Copy(found, remark=remark, faults=len(known ^ set(marks)) or 1)


def _as_copy(
    found: Found, sha256: str, errata: Sequence[Erratum], recorded: Recorded | None
) -> Copy | None:
    own = sha256_of(found.text)
    if own == sha256:
        return Copy(found)
    if recorded is None:
        return None
    if own == recorded.corrected_sha256:
        return Copy(found, found.text)
    if recorded.code and recorded.wording:
        return _by_code(found, errata, recorded.code, recorded.wording)
    return _by_rows(found, recorded.lines)


def find_copy(
    papers: Papers, sha256: str, errata: Sequence[Erratum], recorded: Recorded | None
) -> Copy | None:
    """A right copy, or else the nearest. The first folder that has any copy decides."""
    for folder in papers.folders:
        faulty = []
        for found in papers.listings(folder):
            copy = _as_copy(found, sha256, errata, recorded)
            if copy and not copy.faults:
                return copy
            if copy:
                faulty.append(copy)
        if faulty:
            return min(faulty, key=lambda copy: copy.faults)
    return None
