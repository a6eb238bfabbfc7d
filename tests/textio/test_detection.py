import pytest

import asprinted
from asprinted.textio.grid import grid_of


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        ("ｱﾕ", "cp932"),
        ("ｻｹ", "cp932"),
        ("ﾏｲﾜｼ", "cp932"),
        ("漁獲尾数", "cp932"),
        ("年齢", "euc_jp"),
        ("体長", "euc_jp"),
        ("アユ", "euc_jp"),
        ("Größe", "cp1252"),
        ("Länge", "cp1252"),
        ("âge", "cp1252"),
        ("Año", "cp1252"),
        ("År", "cp1252"),
        ("Größenklasse äußere", "cp1252"),
        ("100–105", "cp1252"),
        ("Jan–Mar", "cp1252"),
        ("°C", "cp1252"),
        ("µg", "cp1252"),
        ("é", "cp1252"),
        ("año", "utf-8"),
        ("体長", "utf-16"),
    ],
)
def test_a_label_reads_alike_in_every_encoding(label, encoding):
    saved = grid_of("saved.csv", f"{label},n\r\n1,2\r\n".encode(encoding), None)
    clean = grid_of("clean.csv", f"{label},n\n1,2\n".encode("utf-8-sig"), None)
    assert saved.rows == clean.rows


@pytest.mark.parametrize("dialect", [None, "n88", "gw"])
def test_a_range_in_a_listing_keeps_its_dash(dialect):
    program = asprinted.loads('10 PRINT "100–105"\r\n'.encode("cp1252"), dialect=dialect)
    assert program.run().output == "100–105\n"


def test_the_rules_of_a_table_are_not_taken_for_dashes():
    assert asprinted.loads(b'10 PRINT "\x961\x962\x963\x96"\r\n').run().output == "│1│2│3│\n"
