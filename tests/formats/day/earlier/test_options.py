"""What is typed for ``now``, ``done`` and ``keep``."""

from datetime import datetime

import pytest

from deap_tsp import InputError, planned_tour, rest_of_day, solve
from tests.straight_road import ORDER, STOPS, calls, clock

# Red goes back for Cedar's and Damson's goods, and is at the depot from 08:50 to 08:55.
RELOADING = ORDER.replace("Red,Cedar", "Red,Depot\nRed,Cedar")


def starts(day):
    return [names[0] for names in calls(day, planned_tour(day)).values()]


@pytest.mark.parametrize("now", ["08:40", "8:40 am", "0840", clock("08:40"), datetime(2027, 3, 2, 8, 40)])
def test_ways_to_give_the_time(road, now):
    plan = road.morning(start="2027-03-02 08:00")
    assert starts(road.day(plan=plan, start="2027-03-02 08:00", now=now, done="Alder"))[0] == "Alder 08:40"


@pytest.mark.parametrize("done", [["Birch", "Elm"], [" birch", "BLUE=Elm", "Birch"], ["Red=2", "Blue=1"]])
def test_ways_to_say_what_is_done(road, done):
    assert starts(road.day(plan=road.morning(), now="08:40", done=done)) == ["Birch 08:40", "Elm 08:40"]


@pytest.mark.parametrize(("done", "load"), [("Red=0", 3), ("Red=3", 7)])
def test_a_call_at_the_depot_goes_by_its_number(road, done, load):
    day = road.day(plan=road.morning(order=RELOADING), now="09:10", done=done)
    red = day.schedule(planned_tour(day)).routes[0].visits[0]
    assert (red.stop, red.departure, red.load) == (0, clock("09:10"), load)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"now": "09:00", "done": "Ceder"}, "`done`: 'Ceder' is not in the plan; did you mean 'Cedar'"),
        ({"now": "09:00", "done": ["Cedar", "Alder"]}, "'Alder' and 'Cedar' are both on the route of 'Red'"),
        ({"now": "09:00", "done": "Blue=Cedar"}, "'Cedar' is not on the route of 'Blue'"),
        (
            {"now": "09:00", "done": "Red=Depot"},
            "the plan is at 'Depot' 3 times; give a visit's number: .*Red=3",
        ),
        ({"now": "07:59"}, "`now`: 07:59:00 is before the day begins, at 08:00:00"),
        ({"now": "soon"}, "`now`: .*'soon'"),
        ({"done": "Cedar"}, "`done` has no meaning without `now`"),
        ({"keep": "30"}, "`keep`: '30' has no unit; write it as in 30min; or give keep=.order"),
        ({"keep": ["5min", "1h"]}, "`keep` takes one length of time, not 2"),
        ({"plan": None, "now": "09:00"}, "`now` has no meaning without `plan`"),
        ({"plan": None, "keep": "order"}, "`keep` has no meaning without `plan`"),
        ({"margin": "-5min"}, "margin"),
    ],
)
def test_an_error_names_its_cause(road, options, cause):
    plan = road.morning(order=RELOADING)
    with pytest.raises(InputError, match=cause):
        road.day(**{"plan": plan} | options)


def test_a_stop_that_was_left_out_cannot_be_done(road):
    plan = road.morning(order=ORDER.replace("Blue,Fir\n", ""), drop=True)
    with pytest.raises(InputError, match="'Fir' is left out of the plan, so no vehicle has been there"):
        road.day(plan=plan, now="09:00", done="Fir", drop=True)


def test_the_day_is_given_whole_and_the_plan_as_a_file_or_a_result(road):
    whole = road.day(STOPS)
    rest = rest_of_day(whole, morning := solve(whole), now="08:20")
    with pytest.raises(InputError, match="already goes on from a plan: give the whole day"):
        rest_of_day(rest, morning, now="08:30")
    with pytest.raises(InputError, match="plan must be a file's path or a Result, not list"):
        rest_of_day(whole, morning.tour)
