"""Put one scan error into a listing, and see whether `check` points at it.

The errors are placed without asking the checker's own code where they would be noticed: every
confusable character outside strings and comments is as likely as any other.

Run as a script, this surveys real listings: python tests/checks/scan_damage.py TRIALS FILE...
"""

import random
import re
import sys
from collections import Counter, defaultdict
from typing import NamedTuple

from asprinted.checks.checker import check
from asprinted.errors import AsprintedError
from asprinted.runtime.opening import open_listing
from asprinted.source.errata import Errata, apply_errata
from asprinted.source.reader import parse_listing, read_listing
from asprinted.syntax.vocabulary import VOCABULARIES

SWAPS = {
    "O/0": {"O": "0", "o": "0", "0": "O"},
    "l/1/I": {"l": "1I", "1": "lI", "I": "l1"},
    "S/5": {"S": "5", "5": "S"},
    "B/8": {"B": "8", "8": "B"},
}
KINDS = (*SWAPS, "lost quote", "wrong quote", "wrapped line", "numbered continuation")
RESERVED = VOCABULARIES["n88"].reserved() | VOCABULARIES["gw"].reserved() | {"TAB", "SPC"}
NUMBER = re.compile(r" *(\d+)")


class Damage(NamedTuple):
    text: str
    rows: set[int]  # from 1
    place: str


def roles(row, kbasic):
    """A letter for each character: code, quote, string, remark or data."""
    marks, quote, data = [], None, False
    for at, character in enumerate(row):
        before = row[:at].upper()
        if quote:
            marks.append("q" if character == quote else "s")
            quote = None if character == quote else quote
        elif character == '"' or (kbasic and character == "|"):
            marks.append("q")
            quote = character
        elif not data and (
            character == "'"
            or re.search(r"(?<![A-Z])REM$", before)
            or (kbasic and character == "/" and not before.strip(" 0123456789"))
        ):
            break
        else:
            data = character != ":" and (data or before.endswith("DATA"))
            marks.append("d" if data else "c")
    return "".join(marks).ljust(len(row), "r")


def place_of(row, at, role):
    if role == "d":
        return "DATA item"
    word = next(w for w in re.finditer(r"[\w.&]+", row) if w.start() <= at < w.end())
    if not row[: word.start()].strip() and word[0].isdigit():
        return "line number"
    if word[0][0] in "0123456789.&":
        jump = re.search(
            r"(?i)(GO *TO|GOSUB|THEN|ELSE|RESTORE|RESUME)[ \d,]*$", row[: word.start()]
        )
        return "jump target" if jump else "number"
    if {word[0].upper(), word[0].upper() + "$"} & RESERVED:
        return "keyword"
    sets = re.search(r"(?i)(^ *\d*|:|THEN|ELSE|LET|FOR) *$", row[: word.start()])
    return "name, left of =" if sets else "name, elsewhere"


class Scanner:
    """A clean listing, and the ways to spoil it."""

    def __init__(self, text, dialect):
        self.rows = text.rstrip("\n").split("\n")
        self.dialect = dialect
        self.roles = [roles(row, dialect == "kbasic") for row in self.rows]
        self.found = {}

    def sites(self, characters, among):
        if (characters, among) not in self.found:
            self.found[characters, among] = [
                (index, at)
                for index, row in enumerate(self.rows)
                for at, character in enumerate(row)
                if self.roles[index][at] in among and (not characters or character in characters)
            ]
        return self.found[characters, among]

    def spoil(self, kind, chance):
        """The listing with one error of a kind, or None if it has no place for one."""
        if kind in SWAPS:
            sites = self.sites("".join(SWAPS[kind]), "cd")
        elif kind.endswith("quote"):
            sites = self.sites('"|', "q")
        elif kind == "wrapped line":
            sites = [site for site in self.sites("", "cqsd") if self.breaks(*site)]
        else:
            return self.number_a_continuation(chance)
        if not sites:
            return None
        index, at = chance.choice(sites)
        row, place = self.rows[index], kind
        if kind in SWAPS:
            new = [row[:at] + chance.choice(SWAPS[kind][row[at]]) + row[at + 1 :]]
            place = place_of(row, at, self.roles[index][at])
        elif kind == "wrapped line":
            new = [row[:at], row[at:].lstrip()]
        else:
            wrong = chance.choice(["'", "'", "''", "`"] if row[at] == '"' else "l1I!")
            new = [row[:at] + wrong * (kind == "wrong quote") + row[at + 1 :]]
        return self.damage(index, new, self.rows[index + 1 :], place)

    def breaks(self, index, at):
        row = self.rows[index]
        return at >= 12 and row[at:].strip() and row[:at].strip(" 0123456789")

    def damage(self, index, new, below, place):
        text = "\n".join([*self.rows[:index], *new, *below, ""])
        return Damage(text, set(range(index + 1, index + 1 + len(new))), place)

    def number_a_continuation(self, chance):
        """Number a K-BASIC continuation row, or else the second half of a line broken at a word."""
        if self.dialect == "kbasic":
            sites = [(at - 1, None) for at, row in enumerate(self.rows) if not NUMBER.match(row)]
        else:
            sites = [site for site in self.sites(" ", "c") if self.breaks(*site)]
            sites = [(i, at) for i, at in sites if self.roles[i][at:].strip("r") != "c"]
        if not sites:
            return None
        index, at = chance.choice(sites)
        row, below = self.rows[index], self.rows[index + 1 :]
        head, tail = (row[:at], row[at:]) if at else (row, below.pop(0))
        above = next(filter(None, map(NUMBER.match, reversed(self.rows[: index + 1]))))
        after = next(filter(None, map(NUMBER.match, below)), None)
        number = int(above[1])
        step = int(after[1]) - number if after else 10
        if step > 1 and chance.random() < 0.5:
            number += step // 2
        else:  # The scan counts on from it, and leaves the jumps as they were.
            step = min(step, 10)
            number += step
            below = [re.sub(r"^ *\d+", lambda n: str(int(n[0]) + step), row) for row in below]
        new = [head, f"{number} {tail.strip()}"]
        return self.damage(index, new, below, "numbered continuation")


class Trial(NamedTuple):
    kind: str
    damage: Damage
    found: list  # the findings on the damaged line that the clean line did not have
    restored: str | None  # the listing after their proposals


def report_on(text, dialect):
    return check(parse_listing(text, dialect=dialect), dialect)


def same_code(one, other):
    """Whether two listings differ only in blanks, case and line numbers."""
    return len({re.sub(r"(?m)^ *\d+|\s", "", text).upper() for text in (one, other)}) == 1


def trials(text, dialect, count, chance):
    """Spoil a listing `count` times with each kind of damage that it has a place for."""
    scanner = Scanner(text, dialect)
    before = report_on(text, dialect).findings
    for kind in KINDS * count:
        if damage := scanner.spoil(kind, chance):
            old = {(each.code, each.message) for each in before if each.row == min(damage.rows)}
            report = report_on(damage.text, dialect)
            found = [each for each in report.findings if each.row in damage.rows]
            found = [each for each in found if (each.code, each.message) not in old]
            entries = [e for each in report.proposed if each in found for e in each.repair.entries]
            try:
                restored = apply_errata(damage.text, Errata("proposals", tuple(entries)))
            except AsprintedError:
                restored = None
            yield Trial(kind, damage, found, restored)


def survey(count, files):
    tallies, alarms, alarmed = defaultdict(Counter), Counter(), defaultdict(set)
    lines = read = 0
    for file in files:
        try:
            listing, dialect, _ = open_listing(lambda d, f=file: read_listing(f, dialect=d), None)
        except AsprintedError:
            continue
        findings = check(listing, dialect).findings
        lines, read = lines + len(listing.lines), read + 1
        for each in findings:
            alarms[each.severity, each.code] += 1
            alarmed[each.severity, each.code].add(file)
        if len(listing.lines) < 5 or not listing.lines[0].column:
            continue
        text = listing.text()
        for kind, damage, found, restored in trials(text, dialect, count, random.Random(text)):
            right = bool(found and restored and same_code(text, restored))
            for group in {kind, damage.place, "all"}:
                tallies[group].update(trials=1, found=bool(found), right=right)
    print(f"Undamaged: {read} listings, {lines} lines")
    for key, number in sorted(alarms.items()):
        print(f"  {' '.join(key):32}{number:6} in {len(alarmed[key])} listings")
    print(f"{'Damage':24}  trials   found  restored")
    for group in [*KINDS, *sorted(tallies.keys() - {*KINDS, "all"}), "all"]:
        if total := tallies[group]["trials"]:
            found, right = tallies[group]["found"] / total, tallies[group]["right"] / total
            print(f"  {group:24}{total:6}{found:8.1%}{right:10.1%}")


if __name__ == "__main__":
    survey(int(sys.argv[1]), sys.argv[2:])
