import json

import pytest

from tests.cluster.endings import WARNING, check_a_stopped_command, through_a_cut
from tests.cluster.hosts import ADDRESSES
from tests.launch import COMMAND, ROOT, output_of, python, wait_until


def check_against_one_process(hosts, arguments, rounds):
    """The last argument takes the number of rounds, which grows until a slow host has had time to join."""
    for count in (rounds, 3 * rounds, 9 * rounds):
        serial = json.loads(output_of(python(*arguments, count)))
        spread = json.loads(output_of(hosts.scoop(*arguments, count)))
        assert (spread["tour"], spread["cost"]) == (serial["tour"], serial["cost"])
        wait_until(lambda: not hosts.programs(), 30)
        if busy := {worker.partition(":")[0] for worker in spread.get("workers", [])} == set(ADDRESSES):
            break
    assert busy, spread


@pytest.mark.slow
def test_the_example_gives_the_serial_tour(hosts, data):
    files = [data / "lyon/inst_20_14_10.txt", "--travel", data / "lyon/matrix_20_14_10.txt"]
    arguments = [ROOT / "examples/mga_lyon.py", *files, "--seed", 1, "--json", "--rounds"]
    check_against_one_process(hosts, arguments, 200)


@pytest.mark.slow
def test_the_command_gives_the_serial_tour(hosts, data):
    arguments = [COMMAND, "solve", data / "tsplib/pcb442.tsp", "--seed", 1, "--json", "--generations"]
    check_against_one_process(hosts, arguments, 20)


@pytest.mark.slow
def test_a_host_is_cut_off(hosts, unharmed, tmp_path):
    output, errors = through_a_cut(hosts, tmp_path)
    report = json.loads(output)
    assert report["outcome"] == unharmed and errors.count(WARNING) == 1
    assert report["workers"] == 2


@pytest.mark.slow
@pytest.mark.parametrize("stop", ["Ctrl-C", "SIGTERM to the group", "SIGTERM to the launcher"])
def test_a_stopped_run_keeps_its_work_and_leaves_no_process(stop, hosts, data, tmp_path):
    check_a_stopped_command(hosts.scoop, stop, data / "tsplib/pcb442.tsp", tmp_path)
    wait_until(lambda: not hosts.programs(), 30)
