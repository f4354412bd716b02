"""The column fetch_at, and the hint of it."""

import pytest

from deap_tsp import InputError, solve

# On a straight road, ten minutes apart.
NAMES = ["Yard", "Ash", "Birch", "Cedar"]
TRAVEL = "from,to,minutes\n" + "".join(
    f"{one},{other},{10 * abs(a - b)}\n" for a, one in enumerate(NAMES) for b, other in enumerate(NAMES)
)
STOPS = "name,deliver,fetch_at,window\nYard,,,\nAsh,2,cedar,\nBirch,1,,\nCedar,,,\n"


@pytest.mark.parametrize("options", [{}, {"capacity": 2}])
def test_one_vehicle_fetches_first(heard, options):
    day, warned = heard(STOPS, TRAVEL, **options)
    assert (day.fetch_at, warned) == ({1: 3}, "")
    assert [visit.load for visit in day.schedule([0, 2, 3, 1]).visits] == [1, 0, 2, 0, 0]
    assert not day.schedule([0, 1, 2, 3]).feasible


def test_with_drop_no_parcel_is_fetched_and_never_brought(heard):
    day, _ = heard(STOPS.replace("cedar,", "cedar,08:00-08:20"), TRAVEL, drop=True)
    assert solve(day).tour == [0, 2]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("cedar", "Ceder", "row 3, column 'fetch_at': no stop is named 'Ceder'; did you mean 'Cedar'"),
        ("cedar", "Ash", "row 3, column 'fetch_at': the goods are fetched at this same row"),
        ("Cedar,,,", "Cedar,,,closed", "row 3, column 'fetch_at': 'Cedar' .row 5. is closed"),
        ("Cedar,,,", "Cedar,1,Ash,", "circle"),
    ],
)
def test_goods_that_cannot_be_fetched(heard, old, new, words):
    with pytest.raises(InputError, match=f"stops: .*{words}"):
        heard(STOPS.replace(old, new), TRAVEL)


@pytest.mark.parametrize(
    ("skip", "words"),
    [
        ("Cedar", "'Cedar' (row 5) is skipped, so the goods for 'Ash' (row 3) are taken to be at the depot"),
        ("Ash", "'Ash' (row 3) is left out, but 'Cedar' (row 5), where its goods are fetched, is still a"),
    ],
)
def test_half_of_a_pair_is_skipped(heard, skip, words):
    day, warned = heard(STOPS, TRAVEL, skip=[skip], capacity=5)
    assert not day.fetch_at and words in warned


@pytest.mark.parametrize(
    ("rows", "is_hinted"),
    [
        ("Ash,3,,\nBirch,,3,Ash", True),
        ("Ash,3,,\nBirch,,1,Ash\nCedar,,2,Ash", True),
        ("Ash,3,,\nBirch,,3,", False),
        ("Ash,,3,\nBirch,3,,Ash", False),
        ("Ash,1,,\nBirch,,3,Ash", False),
    ],
)
@pytest.mark.parametrize("options", [{}, {"capacity": 9}])
def test_what_looks_like_pairs_gets_a_hint(heard, rows, is_hinted, options):
    _, warned = heard(f"name,collect,deliver,after\nYard,,,\n{rows}", TRAVEL, **options)
    assert ("'Birch' (row 4) seems to receive what is collected at 'Ash' (row 3)" in warned) == is_hinted
    assert ("'fetch_at'" in warned) == is_hinted


def test_a_pair_that_has_its_column_gets_no_hint(heard):
    stops = "name,collect,deliver,after,fetch_at\nYard,,,,\nAsh,3,,,\nBirch,,3,Ash,Ash\nCedar"
    day, warned = heard(stops, TRAVEL, capacity=3)
    assert [visit.load for visit in day.schedule([0, 1, 2, 3]).visits] == [0, 3, 0, 0, 0] and not warned


def test_senders_under_another_header_get_a_hint(heard):
    stops = STOPS.replace("fetch_at", "Pickup location")
    assert "columns={'fetch_at': 'Pickup location'}" in heard(stops, TRAVEL, capacity=5)[1]
    assert heard(stops, TRAVEL, columns={"fetch_at": "Pickup location"})[0].fetch_at == {1: 3}
