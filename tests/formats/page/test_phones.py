import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deap_tsp.formats.page.phones import with_phones


def dialled(text, are_expected):
    return [piece.dial for piece in with_phones(text, are_expected=are_expected) if piece.dial]


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("+41 (0)79 123 45 67", ["+41791234567"]),
        ("(+423) 232 11 22", ["+4232321122"]),
        ("(555) 010-4567", ["5550104567"]),
        ("089/1234567", ["0891234567"]),
        ("089 / 123 45 67", ["0891234567"]),
        ("06.12.34.56.78", ["0612345678"]),
        ("232 11 22 / 232 33 44", ["2321122", "2323344"]),
        ("07700 900123, 07700 900456", ["07700900123", "07700900456"]),
        ("07700 900123 ext. 12", ["07700900123"]),
        ("232 11 22", ["2321122"]),
        ("none", []),
    ],
)
def test_in_a_column_of_phones(text, numbers):
    assert dialled(text, True) == numbers


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("If closed call 079 123 45 67.", ["0791234567"]),
        ("Tel.: 232 11 22", ["2321122"]),
        ("call 079 123 45 67 10 min before", ["0791234567"]),
        ("+44 7700 900123 08:00 to 12:00", ["+447700900123"]),
        ("office 555-010-4567\ngate 04711", ["5550104567"]),
        ("Door code 04711, order 2027000123, CHF 1 250 000.00", []),
        ("closed 01.02.2027 08.00-12.00 and 0800-1200", []),
        ("call 2027-03-02", []),
        ("IBAN CH93 0076 2011 6238 5295 7", []),
    ],
)
def test_in_a_note(text, numbers):
    assert dialled(text, False) == numbers


@settings(derandomize=True)
@given(st.text("0123456789 +()/.-:,ah\n"), st.booleans())
def test_the_text_is_whole_and_a_link_has_only_digits(text, are_expected):
    pieces = with_phones(text, are_expected=are_expected)
    assert "".join(piece.text for piece in pieces) == text
    assert all(piece.dial.removeprefix("+").isdigit() for piece in pieces if piece.dial)
