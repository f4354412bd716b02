import pytest

from deap_tsp import InputError
from deap_tsp.formats.day.sources.delimited import parse_delimited

STOPS = "name,lat,lon\n{},45.1,4\nb,45.2,4\n"


def test_windows_1252_is_read_and_told(heard):
    day, told = heard(STOPS.format("Chez Côté").encode("cp1252"))
    assert day.names[0] == "Chez Côté" and "read as Windows-1252, as in 'Côté'" in told


@pytest.mark.parametrize(
    "name, saved_as, named",
    [
        ("Côté", "cp1252", "cp1252"),
        ("東京", "shift_jis", "shift_jis"),
        ("Yard", "utf-16-le", "utf-16-le"),
        ("Côté №5", "utf-8", "cp1251"),
        ("Côté", "utf-16", "cp1251"),
    ],
)
def test_a_named_encoding_is_for_what_does_not_show_its_own(heard, name, saved_as, named):
    day, told = heard(STOPS.format(name).encode(saved_as), encoding=named)
    assert (day.names[0], told) == (name, "")


def test_bytes_that_windows_1252_lacks_ask_for_the_encoding(heard):
    with pytest.raises(InputError, match="not text in UTF-8 or Windows-1252; .*`encoding`"):
        heard(STOPS.format("Šťáhlavy").encode("cp1250"))


@pytest.mark.parametrize(
    "text, last",
    [
        ("45,1;4,2\n45,2;4,3\n", ["45,2", "4,3"]),
        ("Monday, north, van 2\nname;lat;lon\na;45,1;4,2\n", ["a", "45,1", "4,2"]),
        ('name,note\na,"p;q\np;q\np;q\np;q\np;q"\n', ["a", "p;q\np;q\np;q\np;q\np;q"]),
        ('a,1,"p;q\np;q\np;q\np;q\np;q"\nb,2,z\n', ["b", "2", "z"]),
        ("Old forge\nNew mill\n", ["New mill"]),
        ("a 1 2\nb 3 4\n", ["b", "3", "4"]),
    ],
)
def test_the_separator_is_found(text, last):
    assert parse_delimited(text).head[-1][1] == last
