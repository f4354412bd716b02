import os
import shutil
import subprocess

import openpyxl
import pytest

from tests.launch import ROOT, python

DAY = "stops.csv --travel osrm.json"
RANGE = "stops.csv --travel travel.csv --start 07:00..07:30"


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A dispatcher's folder, which is also their home."""
    shutil.copytree(ROOT / "tests" / "cases", tmp_path, dirs_exist_ok=True)
    book = openpyxl.Workbook()
    for title, name in (("Tuesday", "stops.csv"), ("Times", "calm.csv")):
        sheet = book.create_sheet(title)
        for line in (tmp_path / name).read_text("utf-8").splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "week.xlsx")
    (tmp_path / "order.csv").write_text("0\n3\n1\n4\n5\n6\n2\n")
    (tmp_path / "empty.csv").touch()
    (tmp_path / "soft.csv").symlink_to("stops.csv")
    (tmp_path / "hard.csv").hardlink_to(tmp_path / "stops.csv")
    (tmp_path / "dangling").symlink_to("new.csv")
    (tmp_path / "here").symlink_to(".")
    monkeypatch.setenv("HOME", str(tmp_path))
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def shell(line, folder):
    return subprocess.run(
        ["sh", "-c", f'"$@" {line}', "sh", *python("-m", "deap_tsp")],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=300,
    )


@pytest.mark.parametrize(
    "line",
    [
        "solve week.xlsx#Tuesday --speed 30 --out week.xlsx",
        "solve stops.csv --travel week.xlsx#Times --out week.xlsx",
        "solve stops.csv --travel 07:00=~/week.xlsx#Times --out week.xlsx",
        "solve stops.csv --travel 07:00=~/osrm.json --out osrm.json",
        "solve week.xlsx#Tuesday --speed 30 --checkpoint week.xlsx#Tuesday",
        f"solve {DAY} --traffic traffic.csv --start 7 --out=here/traffic.csv",
        f"solve {DAY} --out stops.csv",
        f"solve {DAY} --out soft.csv",
        f"solve {DAY} --out hard.csv",
        f"evaluate {DAY} --order order.csv --out order.csv",
        f"evaluate {DAY} --order empty.csv --status empty.csv",
        "solve --sede 1 empty.csv --status empty.csv",
        "solve absent.csv --status absent.csv",
        f"-- solve {DAY} --out stops.csv",
    ],
)
def test_no_output_lands_on_an_input(command, desk, line):
    before, done = contents(desk), command(line, folder=desk)
    assert (done.status, done.out, len(done.err.splitlines())) == (2, "", 1)
    assert "one of the inputs" in done.err and contents(desk) == before


@pytest.mark.parametrize(
    "line",
    [
        f"{DAY} --out new.csv --checkpoint new.csv",
        f"{DAY} --out new.csv --status here/new.csv",
        f"{DAY} --out new.csv --status dangling",
        f"{DAY} --out new.csv --out ./new.csv",
        f"{DAY} --plot new.png --checkpoint new.png",
        f"{DAY} --checkpoint empty.csv --status empty.csv",
        f"{RANGE} --checkpoint run --status run.2",
    ],
)
def test_no_output_lands_on_another(command, desk, line):
    before, done = contents(desk), command(f"solve {line}", folder=desk)
    assert (done.status, done.out, len(done.err.splitlines())) == (2, "", 1)
    assert "the same file as" in done.err and contents(desk) == before


@pytest.mark.parametrize(
    "output", ["--out absent/../stops.csv", "--out stops.csv/.", "--status absent/../calm.csv"]
)
def test_a_path_through_no_folder_reaches_no_file(command, desk, output):
    before, done = contents(desk), command(f"solve {DAY} {output}", folder=desk)
    assert done.status == 2 and "its folder does not exist" in done.err and contents(desk) == before


@pytest.mark.parametrize("line", ["--out stops.csv --help", "-h --status stops.csv"])
def test_help_is_given_beside_a_clash(command, desk, line):
    before, done = contents(desk), command(f"solve {DAY} {line}", folder=desk)
    assert done.status == 0 and "Usage:" in done.out and contents(desk) == before


def test_a_data_set_is_no_input(desk):
    assert shell("fetch lyon --help > lyon 2>&1", desk).returncode == 0


@pytest.mark.parametrize("line", ["2>> stops.csv", ">> stops.csv 2>&1"])
def test_a_refusal_is_not_written_into_an_input(desk, line):
    before, done = contents(desk), shell(f"solve {DAY} {line}", desk)
    assert done.returncode == 2 and contents(desk) == before


def test_a_clash_of_other_files_is_recorded(command, desk):
    command(f"solve {DAY} --out stops.csv --status status", folder=desk)
    assert (desk / "status").read_text() == "2\n"


@pytest.mark.parametrize("status", ["run", "run.3", "1"])
def test_a_name_that_only_looks_taken_is_free(command, desk, status):
    command(f"solve {RANGE} --seed 1 --checkpoint run --status {status}", folder=desk)
    assert (desk / status).read_text() == "0\n"


@pytest.mark.parametrize(
    "line",
    [
        "--status /dev/stdout >> empty.csv",
        "--status empty.csv >> empty.csv",
        "--out order.csv >> order.csv",
        "--checkpoint /dev/stdout >> empty.csv",
        ">> stops.csv",
    ],
)
def test_redirected_standard_output_is_an_output(desk, line):
    before, done = contents(desk), shell(f"solve {DAY} {line}", desk)
    assert done.returncode == 2 and "standard output" in done.stderr and contents(desk) == before


def test_redirected_standard_error_is_an_output(desk):
    assert shell(f"solve {DAY} --status /dev/stderr 2> log", desk).returncode == 2
    assert "the same file as standard error" in (desk / "log").read_text()


def test_streams_and_devices_may_be_shared(desk):
    (desk / "null.csv").symlink_to(os.devnull)
    assert shell(f"solve {DAY} --out null.csv --status /dev/null > log 2>&1", desk).returncode == 0
    assert "Total" in (desk / "log").read_text("utf-8")
    piped = shell(f"solve {DAY} --json --status /dev/stdout", desk).stdout
    assert piped.startswith('{"cost"') and piped.endswith("}\n0\n")
