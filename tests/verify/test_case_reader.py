import contextlib
import copy
import json
import os
import random
import tomllib

import numpy as np
import pytest

from asprinted.errors import AsprintedError, InputError
from asprinted.verify.case import folder
from asprinted.verify.case.catalog import builtin_cases
from asprinted.verify.case.inputs import expand
from asprinted.verify.case.reader import load_case

TABLE = "age,1990,1991\n1,10,0.50\n2,30,4\n3+,5,6\n"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "", "`format` is required"),
        ("format = 1", "format = 2\nnovel = 1", "format 2 is newer"),
        ("format = 1", "format = ", "not valid TOML"),
        ("title", "titel", "titel: unknown key; did you mean 'title'"),
        ("dialect", "encoding = 'morse'\ndialect", "original.encoding: unknown encoding 'morse'"),
        ('"n88"', '"c64"', "original.dialect: 'c64' is not one of"),
        ('"decay.bas"', '"gone.bas"', "original.file: there is no file 'gone.bas'"),
        ('"{stock}"', '"{stok}"', "{stok} is not an input; did you mean 'stock'"),
        ('"{stock}"', '"{stock.__class__}"', "stock is a single value"),
        ('"740.8"', "740.8", r"examples\[1\].paper.survivors.value: put each figure in quotes"),
        (', place = "Table 1"', "", "`place` is required"),
        ("z = 0.3", "z = nan", "inputs.z: 'nan' is not a finite number"),
        ("z = 0.3", "z = [[1, 2], [3]]", "lists of one length"),
        ('"S(1..T)"', '"S(1..T*2)"', "read.survivors: 'T\\*2' is not a subscript"),
        ('"DEATHS = {}"', '"DEATHS ="', "needs {} where the number stands"),
        ("format = 1", "format = 1\ntolerance = { relative = 1e-5 }", "`reason` is required"),
        ("format = 1", "format = 1\nquantities.death.label = 'x'", "did you mean 'deaths'"),
        ('like = "one"', 'like = "two"', "'two' is no earlier example"),
        ("[0.05, 2]", "[2, 0.05]", r"sweeps\[1\].inputs.z.real: needs a high bound"),
        ("[0.05, 2]", "[0.05, 2], size = 'n'", "the size 'n' is not in `sizes`"),
        ("[0.05, 2]", "[0.05, 2], size = [90000, 90000]", "from 1 to 40,000 elements"),
        ("format = 1", "format = 1\nport = 'os:system'", "must name a registered port"),
        ("format = 1", "format = 1\nport = 'evil.py'", "must name a registered port"),
    ],
)
def test_a_fault_is_named_with_its_place(decay, old, new, message):
    with pytest.raises(InputError, match=f"case.toml: .*{message}"):
        decay.load((old, new))


@pytest.mark.parametrize(
    ("feed", "lines"),
    [
        ([["Y"], ["{m}"], ["{flag}"]], ["Y", "1E-05", "1"]),
        ([["{a.size}"], ["{a},{b}"]], ["2", "1,0.5", "2,3"]),
        ([["{a}", "{b}"]], ["1", "0.5", "2", "3"]),
        ([["{c.rows},{c.columns}"], ["{c}"]], ["3,2", "1", "2", "3", "4", "5", "6"]),
        ([["{c.T}"]], ["1", "3", "5", "2", "4", "6"]),
    ],
)
def test_feeding(feed, lines):
    arrays = {"a": [1, 2], "b": [0.5, 3], "c": [[1, 2], [3, 4], [5, 6]]}
    inputs = {"m": 1e-5, "flag": True} | {name: np.array(v) for name, v in arrays.items()}
    assert expand(feed, inputs) == lines


def test_arrays_fed_together_must_be_equally_long():
    with pytest.raises(InputError, match="a has 2, b has 3"):
        expand([["{a},{b}"]], {"a": np.ones(2), "b": np.ones(3)})


def test_a_short_case_cannot_ask_for_endless_work(decay, monkeypatch):
    monkeypatch.setattr(folder, "MAX_CASE_CELLS", 100)
    tables = ", ".join(f"t{n} = {{ table = 't.csv' }}" for n in range(20))
    with pytest.raises(InputError, match="more than 100 values in all"):
        decay.load(("years = 3", f"years = 3, {tables}"), files={"t.csv": TABLE})


def table_input(decay, reference, content=TABLE):
    edit = ("years = 3", f"years = 3, t = {{ table = 't.csv'{reference} }}")
    return np.asarray(decay.load(edit, files={"t.csv": content}).examples[0].inputs["t"]).tolist()


@pytest.mark.parametrize(
    ("reference", "values"),
    [
        ("", [[10, 0.5], [30, 4], [5, 6]]),
        (", column = '1990', scale = 1000", [10000, 30000, 5000]),
        (", row = '3+'", [5, 6]),
        (", row = '2', column = '1991'", 4),
        (", rows = ['2', '3+'], columns = ['1991', '1991']", [[4], [6]]),
    ],
)
def test_table_references(decay, reference, values):
    assert table_input(decay, reference) == values


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode("utf-16"),
        TABLE.replace("\n", "\r\n").encode("utf-8-sig"),
        TABLE.replace("age", "年齢").replace("30", "３０").encode("cp932"),
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", "\t"),
        "Catch at age,,\n,,\n# A comment, with commas\n" + TABLE.replace("\n", ",\n\n"),
    ],
)
def test_a_table_as_people_save_it(decay, content):
    assert table_input(decay, "", content) == [[10, 0.5], [30, 4], [5, 6]]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("", "row '2', column '1990': it is empty"),
        ('"1,234"', "row '2', column '1990': '1,234' is not a plain number"),
        ("1,234", "row '2' has more cells than the header"),
    ],
)
def test_a_doubtful_cell_is_not_guessed(decay, cell, message):
    with pytest.raises(InputError, match=message):
        table_input(decay, "", TABLE.replace("30", cell))


def test_a_spreadsheets_error_is_not_taken_for_a_comment(decay):
    with pytest.raises(InputError, match="'#DIV/0!' is not a plain number"):
        table_input(decay, ", column = 'age'", TABLE.replace("2,30", "#DIV/0!,30"))


def test_a_row_of_totals_is_not_taken_for_data(decay):
    with pytest.raises(InputError, match="ends with a row 'Total'; choose the rows"):
        table_input(decay, "", TABLE + "Total,45,10.5\n")


@pytest.mark.parametrize("name", ["../secret.txt", "{secret}", "link.txt", "up/secret.txt"])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"decay.bas"', "'NAME'"),
        ("dialect", "errata = 'NAME'\ndialect"),
        ("dialect", "files = ['NAME']\ndialect"),
        ("z = 0.3", "z = { table = 'NAME' }"),
        ("[[sweeps]]", "[[pictures]]\ntitle = 'x'\nfile = 'NAME'\n[[sweeps]]"),
    ],
)
def test_no_file_outside_the_folder_can_be_named(decay, tmp_path, name, old, new):
    secret = tmp_path / "secret.txt"
    secret.write_text(TABLE)
    (decay.folder / "link.txt").symlink_to(secret)
    (decay.folder / "up").symlink_to(tmp_path)
    with pytest.raises(InputError, match="leads outside the case folder"):
        decay.load((old, new.replace("NAME", name.format(secret=secret))))


def test_the_case_file_may_not_be_a_link_out(decay, tmp_path):
    (decay.write() / "case.toml").rename(tmp_path / "other.toml")
    (decay.folder / "case.toml").symlink_to(tmp_path / "other.toml")
    with pytest.raises(InputError, match="leads outside"):
        load_case(decay.folder)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_and_not_waited_on(decay):
    os.mkfifo(decay.folder / "pipe")
    with pytest.raises(InputError, match="no file 'pipe'"):
        decay.load(('"decay.bas"', '"pipe"'))


ODD_VALUES = [
    *(0, -1, 1, 2**63 - 1, 1e308, 1e-320, 0.5, True, "", " ", "x", "n", "{", "{}", "\0", "9" * 999),
    *("1e99", "..", "A(1..", [], [[]], [0], [1, 2], [2, 1], [[1, 2]], [[[1]]], ["a", 1], ["1"]),
    *({}, {"table": "case.toml"}, [{}], {"real": [0, 1]}, {"choice": [{}]}),
]
KEYS = ["at", "choice", "equals", "form", "like", "row", "scale", "size", "times", "tolerance"]


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{toml(k)} = {toml(v)}" for k, v in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def slots(value):
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(inner, dict | list):
            yield from slots(inner)


def damage(data, rng):
    places = list(slots(data))
    holder, key = rng.choice(places)
    other, other_key = rng.choice(places)
    value = copy.deepcopy(rng.choice([rng.choice(ODD_VALUES), other[other_key]]))
    if (action := rng.random()) < 0.2:
        del holder[key]
    else:
        holder[rng.choice(KEYS) if action < 0.4 and isinstance(holder, dict) else key] = value


@pytest.mark.parametrize("name", builtin_cases())
def test_a_damaged_case_gives_only_our_errors(name, tmp_path):
    """Set ASPRINTED_FUZZ_ROUNDS for a longer run."""
    for path in builtin_cases()[name].iterdir():
        if path.is_file():
            (tmp_path / path.name).write_bytes(path.read_bytes())
    whole = tomllib.loads((tmp_path / "case.toml").read_text("utf-8"))
    rounds, accepted = int(os.environ.get("ASPRINTED_FUZZ_ROUNDS", 20)), 0
    for seed in range(rounds):
        data, rng = copy.deepcopy(whole), random.Random(seed)
        for _ in range(rng.randint(1, 2)):
            damage(data, rng)
        lines = (f"{toml(key)} = {toml(value)}\n" for key, value in data.items())
        (tmp_path / "case.toml").write_text("".join(lines))
        with contextlib.suppress(AsprintedError):
            load_case(tmp_path)
            accepted += 1
    assert accepted < rounds / 2
