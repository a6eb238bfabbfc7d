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
from asprinted.source.reader import parse_listing, read_listing

SWAPS = {
    "O/0": {"O": "0", "o": "0", "0": "O"},
    "l/1/I": {"l": "1I", "1": "lI", "I": "l1"},
    "S/5": {"S": "5", "5": "S"},
    "B/8": {"B": "8", "8": "B"},
}
KINDS = (*SWAPS, "lost quote", "wrong quote", "wrapped line", "numbered continuation")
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
    from asprinted.syntax.vocabulary import VOCABULARIES

    reserved = VOCABULARIES["n88"].reserved() | VOCABULARIES["gw"].reserved() | {"TAB", "SPC"}
    if {word[0].upper(), word[0].upper() + "$"} & reserved:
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


def findings_of(text, dialect):
    return check(parse_listing(text, dialect=dialect), dialect).findings


def trials(text, dialect, count, chance):
    """Yield the kind, the damage and the new findings on its row, `count` times for each kind."""
    scanner = Scanner(text, dialect)
    before = {(each.row, each.code, each.message) for each in findings_of(text, dialect)}
    for kind in KINDS * count:
        if damage := scanner.spoil(kind, chance):
            found = [each for each in findings_of(damage.text, dialect) if each.row in damage.rows]
            # What was said of the clean line does not count.
            old = {(code, message) for row, code, message in before if row == min(damage.rows)}
            yield kind, damage, [each for each in found if (each.code, each.message) not in old]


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
        chance = random.Random(listing.text())
        for kind, damage, found in trials(listing.text(), dialect, count, chance):
            for group in {kind, damage.place, "all"}:
                tallies[group].update(trials=1, found=bool(found))
                tallies[group].update(proposed=any(each.repair for each in found))
    print(f"Undamaged: {read} listings, {lines} lines")
    for key, number in sorted(alarms.items()):
        print(f"  {' '.join(key):32}{number:6} in {len(alarmed[key])} listings")
    print(f"{'Damage':24}  trials   found  with a proposal")
    for group in [*KINDS, *sorted(tallies.keys() - {*KINDS, "all"}), "all"]:
        if total := tallies[group]["trials"]:
            found, proposed = tallies[group]["found"] / total, tallies[group]["proposed"] / total
            print(f"  {group:24}{total:6}{found:8.1%}{proposed:8.1%}")


if __name__ == "__main__":
    survey(int(sys.argv[1]), sys.argv[2:])
