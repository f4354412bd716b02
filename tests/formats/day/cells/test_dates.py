from datetime import date

import pytest

from deap_tsp.formats.day.cells.dates import date_readings

MARCH_2, FEBRUARY_3 = date(2027, 3, 2), date(2027, 2, 3)


@pytest.mark.parametrize(
    "text",
    "2027-03-02|2027/3/2|20270302|2027年3月2日|02.03.2027|2. 3. 2027|2.3.27|2.3.|2 marz 2027|"
    "2 de marzo de 2027|02-mar-27|march 2nd, 2027|2 mars".split("|"),
)
def test_a_date_with_one_reading(text):
    assert date_readings(text, 2027) == (MARCH_2, MARCH_2)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("02/03/2027", (MARCH_2, FEBRUARY_3)),
        ("2/3/27", (MARCH_2, FEBRUARY_3)),
        ("2/3", (MARCH_2, FEBRUARY_3)),
        ("13/02/2027", (date(2027, 2, 13), None)),
        ("02/13/2027", (None, date(2027, 2, 13))),
    ],
)
def test_the_day_or_the_month_may_come_first(text, expected):
    assert date_readings(text, 2027) == expected


@pytest.mark.parametrize("text", ["32/03/27", "2027-13-02", "02.13.2027", "30/02", "1.50", "2 crates 2027"])
def test_a_slip_is_not_read_in_another_order(text):
    assert date_readings(text, 2027) == (None, None)
