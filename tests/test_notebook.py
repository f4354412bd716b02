import json
import os
import re
from dataclasses import replace
from importlib.util import find_spec
from xml.etree import ElementTree

import numpy as np
import pytest

from deap_tsp import SGA, TDTSP, TSP, run_study, solve
from tests.courier import ALDER, BIRCH, CEDAR, DEPOT, HOME, courier_day
from tests.launch import SCRIPTS, isolation, output_of, python

HOSTILE = "<script>&'$x$"


def rows(value):
    page = ElementTree.fromstring(f"<div>{value._repr_html_()}</div>")
    return [[cell.text or "" for cell in row] for row in page.iter("tr")]


def test_a_result_shows_its_summary_and_its_day_with_names_as_text():
    times, windows = np.full((2, 2, 1), 600), {1: (30000, 31000)}
    day = TDTSP.from_bands(times, [0], [0, 60], 28800, windows=windows, names=["Yard", HOSTILE], name=HOSTILE)
    result = solve(day)
    assert rows(result)[:2] == [["Problem", f"{HOSTILE}, 2 stops"], ["Cost", "1860 (proven optimal)"]]
    assert rows(result)[4:7:2] == [
        ["stop", "name", "arrival", "wait", "service", "departure"],
        ["1", HOSTILE, "08:10:00", "10 min", "1 min", "08:21:00"],
    ]
    assert rows(result.schedule)[2] == ["1", "29400", "600", "60", "30060"]


def test_long_tables_are_cut_with_a_sign():
    line = TSP.from_coordinates([(stop, 0) for stop in range(100)])
    shown = rows(line.schedule(range(100)))
    assert shown[8:11] == [["7", "7"], ["…", "…"], ["93", "93"]] and shown[-1] == ["0", "198"]
    trials = run_study({HOSTILE: SGA(population=4)}, {HOSTILE: line}, 30, generations=1)
    assert [row[2] for row in rows(trials)] == ["seed", *"01234567…", *map(str, range(22, 30))]
    assert rows(trials[:2])[1][:2] == [HOSTILE] * 2 and len(rows(trials[:2])) == 3
    facts = dict(rows(replace(trials[0], evaluations=None)))
    assert (facts["method"], facts["evaluations"]) == (HOSTILE, "") and "…" in facts["tour"]


@pytest.mark.slow
def test_in_a_real_kernel_tables_and_progress_show_and_an_interrupt_loses_no_trial(tmp_path):
    if not (find_spec("ipykernel") and find_spec("nbclient")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("ipykernel and nbclient are not installed")
    output_of([*isolation(), *python(SCRIPTS / "in_notebook.py", tmp_path)], IPYTHONDIR=tmp_path)
    outputs = json.loads((tmp_path / "outputs.json").read_text())
    study, trial, result, schedule, interrupted, rescued, mutated, refused = outputs
    for (bar, _), note in (study, "40 of 40 runs"), (result, "best "):
        assert '<progress value="1.000">' in bar["data"]["text/html"] and note in bar["data"]["text/plain"]
    for *_, shown in study, trial, result, schedule:
        assert "<table" in shown["data"]["text/html"] and len(shown["data"]["text/html"]) < 5000
        assert len(shown["data"]["text/plain"]) < 1000
    traceback = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(interrupted[-1]["traceback"]))
    assert interrupted[-1]["ename"] == "KeyboardInterrupt" and "trials = sys.last_value.result" in traceback
    assert rescued[0]["data"]["text/plain"] == "[0, 1, 2]"
    assert mutated[-1]["data"]["text/plain"] == "([1, 0, 2],)"
    assert refused[-1]["evalue"].endswith("line 4\n    tour.pop()")


def test_a_result_shows_loads_by_kind_parcels_and_why_a_stop_is_left_out():
    shown = rows(solve(courier_day(break_=(), rules={"objective": "expense"})))
    table = {row[1]: dict(zip(shown[5], row, strict=True)) for row in shown[6:-2]}
    # 1 h 40 min and 40 km
    assert ["Expense", "90 (proven optimal; 1 left out, of priority 1)"] in shown
    assert (table["Depot"]["load kg"], table["Depot"]["load pallets"], table["Depot"]["task"]) == (
        "70",
        "2",
        "reload",
    )
    assert (table["Alder"]["setup"], table["Alder"]["task"]) == ("2 min", "fetch 20 kg, 2 pallets for Cedar")
    assert shown[-1] == ["Damson", "left out: Damson needs the skill 'crane', which no vehicle has"]


def test_a_schedule_shows_the_rules_that_its_times_do_not():
    schedule = courier_day(max_km=30, skills=()).schedule([HOME, DEPOT, CEDAR, BIRCH, ALDER])
    assert rows(schedule)[-4:-1] == [
        ["vehicle Red", "passes its max_km by 10"],
        [f"stop {BIRCH}", "may not be served by vehicle Red"],
        [f"stop {CEDAR}", f"must follow stop {ALDER}, on one vehicle"],
    ]
