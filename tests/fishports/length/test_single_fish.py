"""Tables with one row for each fish give the results of their summaries."""

import numpy as np
import pytest

from fishports import length

RANDOM = np.random.default_rng(0)
AGES = RANDOM.integers(1, 5, 200)
LENGTHS = np.round(RANDOM.normal(np.array([20, 31, 39, 45])[AGES - 1], 2), 1)
AGED = np.arange(200) % 2 == 0
EDGES = np.arange(10, 60, 5)


@pytest.fixture
def fish(save):
    rows = zip(LENGTHS, np.where(AGED, AGES.astype(str), "NA"), strict=True)
    lines = [f"{i},{2020 + i % 2},F,{size},{age}\n" for i, (size, age) in enumerate(rows)]
    return save("fishID,year,sex,TL (cm),age\n" + "".join(lines))


def test_an_age_length_key(run_json, fish):
    found = run_json("age-length-key", fish, "--classes", "10:50:5", "--borrow")
    aged = np.histogram2d(LENGTHS[AGED], AGES[AGED], [EDGES, np.arange(1, 6)])[0]
    expected = length.age_length_key(np.histogram(LENGTHS, EDGES)[0], aged, borrow=True)
    assert found["se"] == pytest.approx(expected.se)
    assert found["numbers"] == pytest.approx(expected.numbers)


def test_a_length_frequency(run_json, fish):
    found = run_json("mixture", fish, "--means", "20,31,39,45", "--spread", "equal")
    assert set(np.diff(found["edges"])) == {1}
    assert found["counts"] == np.histogram(LENGTHS, found["edges"])[0].tolist()
    assert found["means"] == pytest.approx([20, 31, 39, 45], abs=1)


def test_method_2(run_json, fish):
    groups = [LENGTHS[AGED & (age == AGES)] for age in range(1, 5)]
    lines = length.growth_lines([g.mean() for g in groups], [g.std(ddof=1) for g in groups])
    found = run_json("transition-growth", fish, "--classes", "20:45:5")
    assert [found[name] for name in vars(lines)] == pytest.approx(list(vars(lines).values()))


def test_samples_by_year(run_json, fish, save):
    landings = save("year,landings\n2020,9000\n2021,9000\n", "landings.csv")
    options = "--landings", landings, "--length-weight", "1,1", "--classes", "10:50:5"
    found = run_json("raise-catch", fish, *options)
    measured = np.array(found["catch"])[:, 1] / found["factors"][1]
    assert measured == pytest.approx(np.histogram(LENGTHS[1::2], EDGES)[0])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("length,abundance\n10,3\n12,9\n14,4\n", [], "look like classes"),
        ("sex,length,x\nF,10,3\nF,12,9\nM,10,4\nM,12,9\n", [], "look like classes"),
        ("length\n10\n12\n14\n16\n", [], "look like classes"),
        ("tl,fl\n10,9\n12,11\n", [], "--column length=tl"),
        ("length\n10\n12\n12\n", ["--classes", "11:15:1"], "10 is below the first class"),
        ("length,count\n10,3\n12,9\n12,4\n", [], "listed twice"),
        ("midpoint,count\n10,3\n12,9\n16,4\n", [], "midpoints are uneven"),
    ],
)
def test_no_count_or_fish_is_lost(refusal, save, text, options, message):
    assert message in refusal("mixture", save(text), "--means", 12, *options)


def test_species_taken_together_and_fish_without_a_length_warn(run_json, save):
    path = save("species,length\ncod,10\ncod,11\ncod,11\nling,12\nling,\ncod,13\n")
    said = " ".join(run_json("mixture", path, "--means", 11)["warnings"])
    assert "table.csv:species=cod" in said
    assert "such as row 6, have no length" in said


def test_a_serial_number_is_no_count(run_json, save):
    path = save("number,length,age\n1,12,1\n2,10,1\n3,12,2\n4,11,1\n5,10,1\n")
    found = run_json("age-length-key", path)
    assert (found["numbers"], "serial number" in found["warnings"][0]) == ([4, 1], True)


@pytest.mark.parametrize(
    "text",
    [
        "age,10,20\n1,3,1\n2,1,4\nmeasured,40,60\n",
        "length,age,n\n20+,1,1\n20+,2,4\n20+,,55\n10-20,1,3\n10-20,2,1\n10-20,NA,36\n",
    ],
)
def test_other_forms_of_a_key(run_json, save, text):
    found = run_json("age-length-key", save(text))
    assert found["numbers"] == pytest.approx([42, 58])
