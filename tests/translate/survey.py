"""Translate every listing in a folder, and report the shares in docs/reference/translation.md.

    python tests/translate/survey.py FOLDER DIALECT [--partial] [--every N] [--keep FOLDER]

Each script then runs against its listing on three seeded series of answers.
"""

import argparse
import random
from collections import Counter
from pathlib import Path

from asprinted.compiler.unit import Unit
from asprinted.dialects import dialect_named
from asprinted.errors import AsprintedError, TimeLimitError
from asprinted.loading import read_source
from asprinted.translate import checking
from asprinted.translate.checking import Trial, Verdict
from asprinted.translate.notes import Topic, UntranslatableError
from asprinted.translate.program.building import Options
from asprinted.translate.script import translate

ANSWERS = ["1", "1", "1", "2", "2", "3", "4", "5", "7.5", "10", "14.2", "50", "0", "Y", "N", "y"]
ANSWERS += ["n", "YES", "NO", "", "1,2", "3,4", "2,3,1"]
SERIES, LENGTH, TIMEOUT = 3, 60, 2


def trials(unit, translation):
    """The verdict, finding and ending of each run that can be repeated."""
    unrepeatable = {n.line for n in translation.notes if n.topic in (Topic.RANDOM, Topic.CLOCK)}
    for seed in range(SERIES):
        trial = Trial(random.Random(seed).choices(ANSWERS, k=LENGTH), timeout=TIMEOUT)
        listing = checking.run_listing(unit, trial, "ieee")
        if unrepeatable - listing.missed or isinstance(listing.error, TimeLimitError):
            continue
        script = checking.run_script(translation.text, Trial(trial.answers, timeout=10 * TIMEOUT))
        yield *checking.compare(listing, script), listing.error, seed
        if "def ask_line" not in translation.text and "def read_keys" not in translation.text:
            return


def survey(path, arguments, counts):
    try:
        listing = read_source(path).open(arguments.dialect).listing
    except AsprintedError:
        return
    counts["listings"] += 1
    try:
        options = Options(partial=arguments.partial)
        translation = translate(listing, dialect_named(arguments.dialect), options)
    except UntranslatableError as error:
        counts["refused"] += 1
        counts.update({f"refused for {note.name}" for note in error.refusals})
        return
    except AsprintedError as error:
        print(path, error, flush=True)
        counts["over a limit"] += 1
        return
    counts["translated"] += 1
    counts["translated, no dispatch loop"] += not translation.has(Topic.KNOT)
    counts["translated, with a line that fails"] += translation.has(Topic.FAULT)
    if arguments.keep:
        (arguments.keep / f"{path.stem}.py").write_text(translation.text, encoding="utf-8")
    if arguments.no_runs:
        return
    found = list(trials(Unit.of(listing, dialect_named(arguments.dialect)), translation))
    counts["translated, compared"] += any(verdict is not Verdict.UNKNOWN for verdict, *_ in found)
    for verdict, finding, error, seed in found:
        ended = ", listing ended" if error is None else ""
        counts[f"runs: {verdict.name.lower()}{ended}"] += 1
        if verdict in (Verdict.DIFFERS, Verdict.ONE_STOPS) and "NotImplementedError" not in finding:
            print(path, seed, verdict.name, finding, flush=True)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("dialect")
    parser.add_argument("--partial", action="store_true")
    parser.add_argument("--no-runs", action="store_true")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    counts = Counter()
    paths = sorted(path for path in arguments.folder.rglob("*") if path.suffix.upper() == ".BAS")
    for path in paths[:: arguments.every]:
        survey(path, arguments, counts)
    for name, count in sorted(counts.items()):
        print(f"{count:5} {name}")


if __name__ == "__main__":
    main()
