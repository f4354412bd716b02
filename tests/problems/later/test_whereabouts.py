"""Where each vehicle is, what it has on board, and what is left of its break and its limits."""

import re

import pytest

from deap_tsp import InputError, InputWarning, planned_tour, solve
from tests.straight_road import GORSE, ORDER, STOPS, VANS, calls, clock, without


def test_a_vehicle_on_time_completes_the_visit_that_it_drives_to(road):
    day = road.day(plan=road.morning(), now="08:20")
    assert calls(day, planned_tour(day)) == {
        "Red": ["Birch 08:30", "Cedar 08:40", "Damson 08:55", "Depot 09:40"],
        "Blue": ["Fir 08:30", "Depot 08:50"],
    }
    assert day.cost(planned_tour(day)) == (70 + 20) * 60


def test_a_late_vehicle_leaves_its_last_stop_now(road):
    day = road.day(plan=road.morning(), now="08:45", done="Alder")
    assert calls(day, planned_tour(day))["Red"][:3] == ["Alder 08:45", "Birch 08:55", "Cedar 09:10"]
    moved = day.schedule(planned_tour(day)).moved
    assert [(day.names[each.stop], each.time - each.planned_time) for each in moved] == [
        (name, 30 * 60) for name in ("Birch", "Cedar", "Damson")
    ]


def test_a_move_of_ten_minutes_is_not_listed(road):
    plan = road.morning()
    counts = [
        len(solve(road.day(plan=plan, now=now, done="Birch")).schedule.moved) for now in ("08:40", "08:41")
    ]
    assert counts == [0, 2]


def test_deliveries_on_board_stay_with_their_vehicle(road):
    """Red is two hours late, and Blue is idle at the depot."""
    day = road.day(STOPS.replace("4,,,", "4,,08:00-10:00,"), plan=road.morning(), now="10:15", done="Alder")
    with pytest.warns(InputWarning, match="can serve Damson"):
        result = solve(day)
    assert sorted(result.routes[0].tour) == [1, 2, 3, 4] and result.schedule.lateness == 45 * 60
    assert day.schedule([[1, 2, 3], [0, 4]]).misassigned == (4,)


def test_collected_and_cancelled_goods_take_up_room_until_the_depot(road):
    day = road.day(without(STOPS, "Cedar") + GORSE, plan=road.morning(), now="08:30", done="Birch")
    red = day.schedule([[2, 3, 0, 6], [5]]).routes[0]
    # Alder's 2, Cedar's 3 and Damson's 4; then Gorse's 3 alone.
    assert [visit.load for visit in red.visits[:4]] == [9, 5, 3, 0]


def test_a_new_delivery_is_at_the_depot(road):
    """Blue is next door to Gorse, but must go back first."""
    day = road.day(STOPS + GORSE, plan=road.morning(), now="08:30", objective="makespan")
    assert calls(day, solve(day).tour)["Blue"] == ["Fir 08:30", "Depot 08:50", "Gorse 09:25", "Depot 10:00"]


def test_a_new_collection_needs_no_call_there(road):
    day = road.day(STOPS + GORSE.replace("3,,,", ",3,,"), plan=road.morning(), now="08:30")
    assert calls(day, solve(day).tour)["Blue"] == ["Fir 08:30", "Gorse 08:40", "Depot 09:15"]


def test_a_new_delivery_that_no_vehicle_may_fetch(road):
    vans = VANS.replace("5min", "")
    plan = road.morning(vans=vans)
    with pytest.raises(InputError, match="Gorse.*are at the depot"):
        road.day(STOPS + GORSE, vans, plan=plan, now="08:30")
    day = road.day(STOPS + GORSE, vans, plan=plan, now="08:30", drop=True)
    assert [day.names[each.stop] for each in solve(day).schedule.left_out] == ["Gorse"]


def test_an_order_that_has_grown_comes_from_the_depot(road):
    plan = road.morning()
    with pytest.warns(InputWarning, match="'Red' has less on board than Damson should now get"):
        day = road.day(STOPS.replace("5,4,", "5,9,"), plan=plan, now="08:30")
    (route,) = (names for names in calls(day, solve(day).tour).values() if "Damson" in str(names))
    assert "Depot" in str(route[: next(at for at, name in enumerate(route) if "Damson" in name)])


def test_a_fetched_parcel_is_delivered_by_its_vehicle_even_if_stops_may_be_left_out(road):
    stops = (
        re.sub("079.*", "", STOPS).replace("phone", "fetch_at").replace("5,4,,,", "5,4,,08:00-09:00,Birch")
    )
    day = road.day(stops, plan=road.morning(stops=stops), now="09:00", done="Birch", drop=True)
    with pytest.warns(InputWarning, match="can serve Damson"):
        result = solve(day)
    assert result.routes[0].tour[:2] == [2, 4] and result.schedule.lateness == 20 * 60


def test_a_vehicle_does_not_drive_on_to_a_cancelled_stop(road):
    day = road.day(without(STOPS, "Cedar"), plan=road.morning(), now="08:35")
    assert calls(day, planned_tour(day))["Red"][0].startswith("Damson")


def test_it_keeps_the_goods_of_the_cancelled_stop_and_of_those_after_the_next(road):
    day = road.day(without(STOPS, "Alder"), plan=road.morning(), now="08:05")
    red = solve(day).routes[0]
    assert (day.names[red.tour[0]], len(red.tour), red.visits[0].load) == ("Birch", 3, 1 + 3 + 4)


def test_it_does_not_go_on_to_a_stop_for_which_it_now_lacks_the_room(road):
    stops = STOPS.replace("5,3,,", "5,3,6,")
    day = road.day(without(stops, "Birch"), plan=road.morning(stops=stops), now="08:20")
    result = solve(day)
    assert (
        calls(day, result.tour)["Red"][:3] == ["Alder 08:20", "Damson 08:50", "Cedar 09:05"]
        and result.feasible
    )


@pytest.mark.parametrize(("now", "done", "breaks"), [("08:20", "Alder", [0]), ("09:10", "Cedar", [])])
def test_a_break_before_that_point_was_taken(road, now, done, breaks):
    vans = "name,shift,capacity,break\nRed,8-18,12,08:25..08:30=20min\nBlue,8-18,12,\n"
    day = road.day(vans=vans, plan=road.morning(vans=vans), now=now, done=done)
    assert [rest.late for rest in solve(day).routes[0].breaks] == breaks


def test_a_break_whose_range_a_delay_has_used_up_is_taken_at_once(road):
    vans = "name,shift,capacity,break\nRed,8-18,12,08:25..08:30=20min\nBlue,8-18,12,\n"
    result = solve(road.day(vans=vans, plan=road.morning(vans=vans), now="09:00", done="Alder"))
    (rest,) = result.routes[0].breaks
    assert (rest.begin, rest.end, result.feasible) == (clock("09:00"), clock("09:20"), True)


@pytest.mark.parametrize(
    ("limit", "enough", "excess"),
    [("max_km", 40, 1), ("max_stops", 4, 1), ("max_driving_hours", 2, 1 / 3), ("max_hours", 2, 1)],
)
def test_limits_count_what_was_driven(road, limit, enough, excess):
    """Red is 20 minutes late. Its whole day has 40 km, four stops, 80 minutes of driving and two hours."""
    plan = road.morning()
    for most, expected in (enough, []), (enough - 1, [pytest.approx(excess)]):
        vans = f"name,shift,capacity,{limit}\nRed,8-18,12,{most}\nBlue,8-18,12,\n"
        day = road.day(vans=vans, plan=plan, now="08:50", done="Birch")
        assert [each.amount for each in day.schedule(planned_tour(day)).excesses] == expected


def test_a_vehicle_that_has_not_left_starts_now_and_pays_its_fixed_cost(road):
    vans = "name,shift,capacity,fixed_cost\nRed,8-18,12,70\nBlue,8-18,12,50\n"
    plan = road.morning(stops=without(STOPS, "Elm", "Fir"), vans=vans, order=ORDER.partition("Blue")[0])
    day = road.day(vans=vans, plan=plan, now="08:30")
    result = solve(day)
    assert calls(day, result.tour)["Blue"][0] == "Depot 08:30" and result.schedule.expense == 50


def test_one_vehicle_without_a_table(road):
    stops, order = without(STOPS, "Elm", "Fir"), "name\nAlder\nBirch\nCedar\nDamson\n"
    given = {"stops": stops, "vans": None, "order": order, "capacity": 12, "reload": "5min"}
    plan = road.morning(**given)
    day = road.day(**given | {"stops": stops + GORSE}, plan=plan, now="08:50", done="Birch")
    (route,) = calls(day, solve(day).tour).values()
    assert route == [
        "Birch 08:50",
        "Cedar 09:00",
        "Damson 09:15",
        "Depot 10:00",
        "Gorse 10:35",
        "Depot 11:10",
    ]
