"""A file for each vehicle, and the routes' colours."""

import json
import re
from itertools import combinations

import numpy as np
import pytest

from deap_tsp import InputError, Vehicle, read_day, save_plots, write_plan
from deap_tsp.formats.plan.fleet import COLOURS
from tests.courier import TOUR, courier_day
from tests.pages import ROUTES, text_of, three_vans

CUSTOMERS = {"Red": {"Alder", "Birch"}, "Blue": {"Cedar", "Damson"}, "Green": {"Elder"}}
# Machado, Oliveira and Fernandes (2009), on linear RGB: protanopia, deuteranopia and tritanopia.
SIGHTS = [
    [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
]


@pytest.mark.parametrize("extension", ["html", "csv", "json", "geojson", "gpx"])
def test_a_driver_s_file_holds_nobody_else(tmp_path, extension):
    day = three_vans(tmp_path)
    day.notes += ("No road leads from 'Depot' to 'Fir'.",)
    write_plan(tmp_path / f"van-{{vehicle}}.{extension}", day, ROUTES)
    for vehicle, own in CUSTOMERS.items():
        content = (tmp_path / f"van-{vehicle}.{extension}").read_text("utf-8")
        names = {"Alder", "Birch", "Cedar", "Damson", "Elder", "Fir", "Gorse", "Hazel"}
        assert {name for name in names if re.search(rf"\b{name}\b", content)} == own and "estimate" in content
        if extension == "html":
            drawing = json.loads(content.partition('type="application/json">')[2].partition("</script>")[0])
            assert len(drawing["places"]) == len(own) + 1 and len(drawing["routes"]) == 1


def test_the_driver_reads_what_to_take_on_and_to_unload_and_where_to_rest(tmp_path):
    write_plan(tmp_path / "{vehicle}.html", three_vans(tmp_path), ROUTES)
    red, blue = (text_of(tmp_path / f"{name}.html") for name in ("Red", "Blue"))
    assert "deliver 40 kg collect 5 kg" in red and "then 5 kg on board" in red
    assert "Depot reload unload 5 kg take on 30 kg" in red and "Depot unload 15 kg" in blue
    assert " load" not in red.lower()


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        (
            "08:05..08:12=30min",
            ["08:10 Break of 30 min until 08:40 on arrival at Shop", "1 08:40 Shop leave 08:50"],
        ),
        (
            "08:15..08:25=1h",
            ["1 08:10 Shop done 08:20", "08:20 Break of 1 h until 09:20 before leaving Shop"],
        ),
    ],
)
def test_a_break_stands_where_it_happens(tmp_path, rest, expected):
    (tmp_path / "travel.csv").write_text("minutes,Yard,Shop\nYard,0,10\nShop,10,0")
    (tmp_path / "stops.csv").write_text("name,service_min\nYard,\nShop,10")
    day = read_day(tmp_path / "stops.csv", tmp_path / "travel.csv", start="08:00", break_=rest)
    write_plan(tmp_path / "day.html", day, [0, 1])
    text = text_of(tmp_path / "day.html")
    assert text.index(expected[0]) < text.index(expected[1])


@pytest.mark.parametrize(
    ("names", "files"),
    [
        (["=Van/1", "../x", "W" * 60], ["=Van_1", "_x", "W" * 60]),
        (["..", "a:b", "A?B"], ["_", "a_b", "A_B (2)"]),
        (["東" * 200, "Café", "{vehicle}"], ["東" * 64, "Café", "{vehicle}"]),
    ],
)
def test_a_vehicle_s_name_cannot_lead_out_of_the_folder_or_onto_another_s_file(tmp_path, names, files):
    (folder := tmp_path / "out").mkdir()
    write_plan(folder / "{vehicle}.html", three_vans(tmp_path, names), ROUTES)
    assert sorted(tmp_path.rglob("*.html")) == sorted(folder / f"{file}.html" for file in files)
    assert all(
        text_of(folder / f"{file}.html").startswith(name) for file, name in zip(files, names, strict=True)
    )


def test_an_idle_vehicle_has_a_file_too_and_none_replaces_an_input(tmp_path):
    day = three_vans(tmp_path, ["Red", "vans", "Green"])
    for extension in ("xlsx", "gpx", "geojson", "html"):
        write_plan(tmp_path / f"{{vehicle}}.{extension}", day, [*ROUTES[:2], []])
    save_plots(tmp_path / "{vehicle}.png", day, [*ROUTES[:2], []])
    assert len(list(tmp_path.glob("Green.*"))) == 5 and "No stops today" in text_of(tmp_path / "Green.html")
    with pytest.raises(InputError, match="vans.csv is one of the inputs"):
        write_plan(tmp_path / "{vehicle}.csv", day, ROUTES)
    assert not (tmp_path / "Red.csv").exists()


@pytest.mark.parametrize("sight", SIGHTS)
def test_the_colour_blind_can_tell_the_routes_apart(sight):
    def least_difference(colours):
        """In CIELAB, where 2.3 is just noticeable."""
        rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
        seen = np.clip(rgb**2.2 @ np.transpose(sight), 0, 1)
        to_xyz = [[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]]
        x, y, z = np.cbrt(to_xyz @ seen.T)
        lab = np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])
        return min(np.linalg.norm(one - other) for one, other in combinations(lab, 2))

    assert least_difference(COLOURS) > 15


def test_an_idle_vehicle_with_an_open_start_has_no_place_to_show(tmp_path):
    for extension in ("html", "xlsx", "csv", "json", "geojson", "gpx"):
        write_plan(
            tmp_path / f"{{vehicle}}.{extension}", courier_day(Vehicle("Blue", start="open")), [TOUR, []]
        )
    assert "No stops today" in text_of(tmp_path / "Blue.html") and "map" not in text_of(
        tmp_path / "Blue.html"
    )
