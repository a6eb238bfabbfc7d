"""Parse and run every listing in a folder of real programs, and count what goes wrong.

    python tests/conformance/survey.py FOLDER DIALECT [--run] [--verbose]

Each run has a scratch copy of the folder, canned answers and a short time limit. The exit status
is 1 if any run ends in a Python traceback.
"""

import argparse
import itertools
import shutil
import tempfile
import traceback
from collections import Counter
from pathlib import Path

import asprinted
from asprinted.dialects import DIALECTS
from asprinted.errors import InputError
from asprinted.source.reader import read_listing
from asprinted.syntax.detect import detect
from asprinted.syntax.outline import in_order
from asprinted.syntax.parser import parse_line

ANSWERS = (("1",), ("2", "y", "7.5", "3", "n", "", "10,20", "a", "0", "-1"))
MOST_ANSWERS = 40
SECONDS = 0.5


def count_lines(path, dialect, counts, say):
    listing = read_listing(path, dialect=dialect)
    for line in in_order(listing.lines):
        statements = parse_line(line.text, dialect)
        problem = next((s.problem for s in statements if s.problem), None)
        counts["lines"] += 1
        counts["lines that parse"] += problem is None
        if problem:
            say(f"{path.name} {line.number}{line.text[:70]!r}: {problem.reason}")
    guess = detect(read_listing(path))
    counts[f"detected as {guess.dialect}"] += 1
    if DIALECTS[guess.dialect].family != dialect:
        say(f"{path.name}: detected as {guess.dialect} from {guess.reason}")


def count_runs(path, folder, dialect, counts, say):
    program = asprinted.load(path, dialect=dialect)
    for answers in ANSWERS:
        given = itertools.islice(itertools.cycle(answers), MOST_ANSWERS)
        try:
            result = program.run(given, directory=folder, timeout=SECONDS)
        except Exception:
            counts["tracebacks"] += 1
            print(path.name, answers, traceback.format_exc())
        else:
            counts[f"runs: {result.status}"] += 1
            if result.status == "error":
                say(f"{path.name} answered {answers[0]}...: {result.error}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("dialect", choices=DIALECTS)
    parser.add_argument("--run", action="store_true", help="also run each listing")
    parser.add_argument("--verbose", action="store_true", help="name each fault")
    options = parser.parse_args()
    say = print if options.verbose else len
    counts = Counter(tracebacks=0) if options.run else Counter()
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(options.folder, Path(scratch, "copy"), symlinks=True))
        names = [p.relative_to(copy) for p in copy.rglob("*") if p.suffix.upper() == ".BAS"]
        for name in sorted(names):
            try:
                count_lines(options.folder / name, options.dialect, counts, say)
            except InputError as error:
                counts["files refused"] += 1
                say(str(error))
                continue
            counts["files"] += 1
            if options.run:
                shutil.copy(options.folder / name, copy / name)  # an earlier run may have harmed it
                count_runs(copy / name, copy, options.dialect, counts, say)
    for label, count in sorted(counts.items()):
        print(f"{count:8,} {label}")
    return bool(counts["tracebacks"])


if __name__ == "__main__":
    raise SystemExit(main())
