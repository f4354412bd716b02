"""The README's code runs, and its figures are those of the benchmarks page."""

import re
import textwrap

import pytest

import deap_tsp
from tests.launch import ROOT

README, PAGE = ((ROOT / name).read_text("utf-8") for name in ("README.rst", "docs/benchmarks.rst"))
BLOCKS = [textwrap.dedent(each) for each in re.findall(r"code-block:: python\n((?:\n|    .*\n)+)", README)]
SECTION = README.partition("How well it does")[2].partition("\nLimits\n")[0]
HEADLINES = [" ".join(each.split()) for each in SECTION.split("\n- ")[1:]]


def cells(section, label):
    """The other cells of the row that begins so."""
    text = PAGE.partition(f".. _benchmark-{section}:")[2].partition(".. _benchmark-")[0]
    return re.split("  +", re.findall(rf"^{re.escape(label)}  +(.*)", text, re.MULTILINE)[-1])


def figures_of_the_page():
    lyon = [cells("traffic", f"Lyon, {stops} stops") for stops in (10, 20)]
    best, runs = (sum(int(row[1].split(" of ")[side]) for row in lyon) for side in (0, 1))
    least, most = sorted(float(row[4]) for row in lyon)
    city = re.search(r"the whole (\d+) s ends at a gap of -([\d.]+) %", " ".join(PAGE.split()))
    usa, reloads = cells("static", "usa13509"), re.search(r"^X-n162.*\nAll +(\S+) +(\S+)", PAGE, re.MULTILINE)
    peer, first, later = (
        float(cells("start", row)[0])
        for row in ("PyVRP, 40 stops", "40 stops, first run", "40 stops, later runs")
    )
    fleets = re.search(r"^Vu-A1.*\nMean +\S+ +(\S+) +\S+ +(\S+)", PAGE, re.MULTILINE)
    large = re.search(r"^Lera-R1_10.*\nMean +-(\S+)", PAGE, re.MULTILINE)
    unlike = re.search(r"^X115-HVRP.*\nMean +(.*)", PAGE, re.MULTILINE)[1].split()
    (mixed, its), (depots, theirs), (windows, peers) = (
        (float(row[0]), float(row[2]))
        for row in (unlike, cells("fixed", "PR11A, 360"), cells("fixed", "RC1_10_1, 1,000"))
    )
    learned, one_speed = map(float, cells("trips", "4,000")[:2])
    return [
        f"about {round(float(cells('thesis', '``eaSGA`` with OX')[1]), -1):.0f} times as fast",
        f"the optimum in {best} of {runs} runs. LKH's tours are {least:.1f} to {most:.1f} % longer",
        f"{float(city[2]):.1f} % shorter than LKH's tour, in one run of {city[1]} s",
        f"{fleets[1]} % above the listed costs in 10 s, where KAYROS is {fleets[2]} % above. "
        f"On four of 200 to 1,000 stops: {float(large[1]):.1f} % below them",
        f"{mixed:.1f} % with unlike vehicles (PyVRP {its:.1f}), {depots:.1f} % with four depots "
        f"(PyVRP {theirs:.1f}), and {windows:.1f} % on 1,000 stops with windows (PyVRP {peers:.1f})",
        f"{usa[4]} % above the optimum, in one run of {float(usa[5]):.0f} s",
        f"{reloads[1]} % above the best known in 10 s, where PyVRP is {reloads[2]} % above",
        f"at {peer:.1f} s. Our first run takes {first:.0f} s, and later ones {later:.1f} s",
        f"a mean log error of {learned:.0f} %, where one speed has {one_speed:.0f} %",
    ]


@pytest.mark.parametrize("number", range(len(HEADLINES)))
def test_a_headline_agrees_with_the_benchmarks(number):
    assert len(HEADLINES) == 9 and figures_of_the_page()[number] in HEADLINES[number]


def test_the_lines_that_change_are_those_of_the_example():
    example = (ROOT / "examples/drop_in.py").read_text("utf-8")
    lines = [line.partition("  #")[0] for line in BLOCKS[0].strip().splitlines()]
    assert len(lines) == 4 and all(line in example for line in lines)


def test_the_python_example_runs():
    exec(BLOCKS[1].replace("time_limit=1", "generations=1"), names := {})
    assert sorted(names["result"].tour) == list(range(50)) and len(names["logbook"]) == 101


def test_the_version_is_later_than_every_release_whose_files_are_kept():
    def number(version):
        return tuple(map(int, version.split(".")))

    kept = [folder.name for folder in (ROOT / "tests/fixtures").glob("[0-9]*")]
    assert number(deap_tsp.__version__) > max(map(number, kept))
