import pytest

from deap_tsp import InputError

STOPS = (
    "Lista\n\nLp,Odbiorca,Szer,Dł,Od,Do,Postój,latest\n1,a,52.1,21.0,,,0,\n2,b,52.2,21.1,9:00,11:00,15,7:00\n"
)
COLUMNS = {
    "name": "odbiorca",
    "lat": "Szer",
    "lon": 4,
    "earliest": "Od",
    "latest": "Do",
    "service_min": "Postój",
}
TRIPS = "Skąd,Dokąd,Wyjazd,Czas (min),Ile\na,b,7:00,1,5\nb,a,7:00,2,6\na,b,9:00,3,5\nb,a,9:00,4,6\n"


@pytest.mark.parametrize("columns", [COLUMNS, [f"{field}={header}" for field, header in COLUMNS.items()]])
def test_chosen_columns_win_over_known_headers(heard, columns):
    day, told = heard(STOPS, columns=columns)
    assert (day.names, day.coordinates[1].tolist()) == (("a", "b"), [52.2, 21.1])
    assert (day.windows, day.service[1]) == ({1: ((32400, 39600),)}, 900)
    assert "'latest' holds times of day" in told


def test_a_column_may_be_only_carried(one_stop):
    day, told = one_stop("Opening hours", "9:00-11:00", columns={"carry": "Opening hours"})
    assert (day.windows, list(day.columns), told) == ({}, ["Opening hours"], "")


def test_the_columns_of_trips(heard):
    columns = {
        "from": "Skąd",
        "to": "Dokąd",
        "depart": "Wyjazd",
        "travel": "Czas (min)",
        "distance_km": "Ile",
    }
    day, told = heard("name\na\nb\n", TRIPS, columns=columns)
    assert (day.times[1, 0].tolist(), day.schedule([0, 1]).distance, told) == ([120, 240], 11_000, "")


def test_the_columns_of_traffic(heard):
    columns = {"time": "Godzina", "congestion": "Korki"}
    day, told = heard(
        "name\na\nb\n", "min,a,b\na,0,1\nb,1,0", "Godzina,Korki\n7:00,50%\n9:00,0%", columns=columns
    )
    assert (day.times[0, 1].tolist(), told) == ([90, 60], "")


@pytest.mark.parametrize(
    "columns, cause",
    [
        (["earliest"], "is not FIELD=HEADER"),
        (["Od=earliest"], "the field comes first: write 'earliest=Od'"),
        (["erliest=Od"], "did you mean 'earliest'"),
        (["earliest=Od", "earliest=Do"], "given twice; number the second"),
        (COLUMNS | {"after": "Po"}, "no column is headed 'Po'; there are 'Lp'"),
        (COLUMNS | {"travel": "Czas"}, "no table of trips has a column headed 'Czas'"),
    ],
)
def test_faults(heard, columns, cause):
    with pytest.raises(InputError, match=f"`columns`.*{cause}"):
        heard(STOPS, columns=columns)
