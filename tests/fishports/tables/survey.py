"""Count how the catch tables of two public repositories are read, with pandas as the peer.

    python tests/fishports/tables/survey.py WG_MGWG FRASYR

The arguments are checkouts of ices-eg/wg_MGWG and ichimomo/frasyr. Each table is read with
`read_at_age` and compared cell by cell, labels too, and is then given to `fishports vpa`.
"""

import io
import re
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from typer.testing import CliRunner

from fishports import FishportsError
from fishports.cli.main import build
from fishports.tables import read_at_age

VPA = ["--m", "0.2", "--terminal-f", "0.5", "--plus-group", "--oldest-ratio", "1"]


def lowestoft(path):
    lines = path.read_text().splitlines()
    years, ages = ([int(word) for word in line.split()] for line in lines[2:4])
    table = pd.read_csv(path, skiprows=5, sep=r"\s+", header=None).T
    return table.set_axis(range(ages[0], ages[1] + 1)).set_axis(
        range(years[0], years[1] + 1), axis=1
    )


def years_in_rows(path):
    return pd.read_csv(path, index_col=0).T


def years_in_columns(path):
    return pd.read_csv(path, index_col=0)


def stacked(path):
    table = pd.read_csv(path, index_col="year").query("label == 'caa'")
    return table.filter(like="age_").T


def block(path):
    text = re.split(r"\n,*\n", path.read_text().partition("# catch at age")[2])[0]
    return pd.read_csv(io.StringIO(text), skiprows=1, index_col=0).dropna(axis=1, how="all")


# Repository, kind of file, pattern of its path, and how pandas reads it.
KINDS = [
    (0, "Lowestoft", r"(cn\.dat|LANUM\.txt)$", lowestoft),
    (0, "CSV, years in rows", r"catage\.csv$", years_in_rows),
    (
        0,
        "ASAP or VPA/ADAPT input",
        r"(?i)(asap[^/]*(?<!_[a-z]{2})(?<!survey)|_vpa|run1nwwg)\.dat$",
        None,
    ),
    (1, "CSV, years in columns", r"(_caa|/caa_pma)\.csv$", years_in_columns),
    (1, "Stacked quantities", r"all_dummy_data.*\.csv$", stacked),
    (1, "Blocks", r"(/vpa|_vpa|res_vpa_dummy.*)\.csv$", block),
]


def numbers(labels):
    return [int(re.search(r"\d+", str(label))[0]) for label in labels]


def outcome(path, peer, app):
    try:
        table = read_at_age(path)
    except FishportsError as error:
        return "refused: " + str(error).removeprefix(f"{path}: ")
    expected = peer(path)
    same = (numbers(table.rows), numbers(table.columns)) == tuple(
        map(numbers, expected.axes)
    ) and np.allclose(table.values, expected, rtol=1e-14, atol=0, equal_nan=True)
    if not same:
        return f"MISREAD {path}"
    result = CliRunner().invoke(app, ["vpa", str(path), *VPA], catch_exceptions=False)
    if result.exit_code:
        return "same values; vpa refuses: " + result.stderr.strip().rpartition(": ")[2]
    return "same values; vpa " + (
        "warns of imbalance" if "not balance" in result.stderr else "runs"
    )


def main(folders):
    app = build()
    for repository, kind, pattern, peer in KINDS:
        paths = [
            p for p in sorted(folders[repository].rglob("*")) if re.search(pattern, p.as_posix())
        ]
        print(f"{folders[repository].name}, {kind}: {len(paths)}")
        for text, count in Counter(outcome(path, peer, app) for path in paths).most_common():
            print(f"{count:5}  {text}")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:3]])
