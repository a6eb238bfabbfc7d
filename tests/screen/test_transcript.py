from hypothesis import given
from hypothesis import strategies as st


def test_a_table_filled_column_by_column_reads_as_on_the_screen(pc88):
    pc88.cls()
    for name in ("cod", "hake"):
        pc88.print(name)
    pc88.put_at(8, 1, "12")
    pc88.put_at(8, 0, "7")
    assert pc88.output() == "cod     7\nhake    12\n"


@given(st.permutations([(x, y) for x in (0, 9, 30) for y in (2, 3, 7)]))
def test_the_order_of_filling_does_not_matter(machine, places):
    screen = machine()
    for x, y in places:
        screen.put_at(x, y, f"{x}:{y}")
    assert screen.output().splitlines() == screen.rows()[:8]


@given(st.lists(st.text("ab", max_size=100), max_size=70), st.sampled_from(["n88", "gw"]))
def test_cls_at_the_start_does_not_change_ordinary_output(machine, lines, dialect):
    plain, cleared = machine(dialect), machine(dialect)
    cleared.cls()
    for line in lines:
        plain.print(line)
        cleared.print(line)
    assert cleared.output() == plain.output()


def test_a_long_run_streams_again_after_cls(pc88):
    pc88.cls()
    for n in range(100):
        pc88.print(f" {n} ")
    assert "".join(pc88.sent) == "".join(f" {n} \n" for n in range(100))


def test_each_page_is_kept(pc88):
    for page in ("one", "two"):
        pc88.cls()
        pc88.put(page)
    assert pc88.output() == "one\ntwo"


def test_a_counter_gives_a_line_for_each_value_and_leaves_the_table_whole(pc88):
    for n in range(3):
        pc88.put_at(0, 0, f"i={n}")
        pc88.put_at(5, 0, f"j={n}")
        pc88.put_at(4 * n, 1, f"r{n}")
    assert pc88.output() == "i=0  j=0\ni=1  j=1\ni=2  j=2\nr0  r1  r2"


def test_marks_over_rules_do_not_break_a_character_plot(pc88):
    pc88.put_at(0, 1, "0+-----")
    for x, y in ((2, 0), (4, 1), (6, 2)):
        pc88.put_at(x, y, "*")
    assert pc88.output() == "  *\n0+--*--\n      *"


def test_a_prompt_that_is_erased_stays_in_its_place(gw):
    gw.cls()
    gw.print("menu")
    gw.put("age? ")
    gw.text.typed(b"4", echoed=False)
    gw.put_at(0, 1, " " * 20)
    gw.put_at(0, 1, "age is 4")
    assert gw.output() == "menu\nage? 4\nage is 4"


def test_flush_shows_a_prompt_and_the_answer_follows_it(pc88):
    pc88.cls()
    pc88.put("age? ")
    pc88.text.flush()
    assert "".join(pc88.sent) == "age? "
    pc88.text.typed(b"4", echoed=False)
    assert pc88.output() == "age? 4\n"


ACTIONS = st.one_of(
    st.tuples(st.just("move"), st.integers(0, 24), st.sampled_from([0, 2, 10])),
    st.tuples(st.just("region"), st.integers(0, 9), st.integers(1, 25)),
    st.tuples(st.just("lines"), st.integers(1, 30)),
    st.tuples(st.sampled_from(["word", "word", "cls", "flush", "width"])),
)


@given(st.lists(ACTIONS, max_size=30))
def test_nothing_printed_is_lost(machine, actions):
    screen, words = machine(), []
    for action, *args in actions:
        if action == "word":
            words.append(chr(ord("A") + len(words)) * 3 if len(words) < 26 else "A")
            screen.put(words[-1])
        elif action == "move":
            screen.text.move(*args)
        elif action == "region":
            screen.console(*args)
        elif action == "lines":
            for _ in range(*args):
                screen.print()
        elif action == "width":
            screen.width(80)
        else:
            (screen.cls if action == "cls" else screen.text.flush)()
    output = screen.output().replace("\n", "")
    assert [word for word in words if word not in output] == []
