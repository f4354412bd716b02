import datetime
import gzip
import math
import unicodedata

import pytest

from deap_tsp import InputError, InputWarning
from deap_tsp.formats.day.reader import read_day

CLEAN = 'name,lat,lon,service_min,earliest,latest,note\n007,45.5,4.25,0,,,a\n"Côté, nord",45.75,4.5,2.5,08:30,14:00,b\nNA,46,4,5,,,c\n'  # noqa: E501
FRENCH = "Nom;Latitude;Longitude;Durée (min);Au plus tôt;Au plus tard;note\n007;45,5;4,25;0;;;a\nCôté, nord;45,75;4,5;2,5;8h30;14h;b\nNA;46;4;5;;;c\n"  # noqa: E501
SAVED_AS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": FRENCH.replace(";", "\t").encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode()),
    "declared": "sep=;\n" + FRENCH,
    "titles": "Stops, Monday, van 2\nBy Ann, 3 March\n\n" + FRENCH.replace("\n", "\n;;;;;;\n"),
    "spaces": CLEAN.replace(",4", " , 4").replace('d"', 'd" ').replace("name", " NAME "),
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "units in values": CLEAN.replace("_min", "").replace("2.5", "0:02:30").replace(",5,", ",5 min,"),
    "twelve hours": CLEAN.replace("08:30", "8:30 AM").replace("14:00", "2 pm"),
    "degrees": CLEAN.replace("45.75", "45°45'N"),
    "fenced": f"```csv\n{CLEAN}```\n",
}


def check(day):
    assert day.names == ("007", "Côté, nord", "NA")
    assert day.coordinates.tolist() == [[45.5, 4.25], [45.75, 4.5], [46, 4]]
    assert day.service.tolist() == [0, 150, 300]
    assert day.windows == {1: ((30600, 50400),)}
    assert day.columns == {"note": ("a", "b", "c")}


@pytest.fixture
def read(save):
    return lambda content, start="07:00", **options: read_day(save(content), speed=40, start=start, **options)


@pytest.mark.parametrize("form", SAVED_AS)
def test_stops_read_the_same_however_they_were_saved(read, form):
    check(read(SAVED_AS[form]))


def test_windows_1252_reads_the_same_and_is_told(read):
    with pytest.warns(InputWarning, match="read as Windows-1252, as in 'Durée'"):
        check(read(FRENCH.replace("\n", "\r\n").encode("cp1252")))


def test_a_workbook_reads_the_same(read, workbook):
    rows = [
        ["Monday"],
        [],
        [None, "Name", "Lat", "Lng", "Service (min)", "Earliest", "Latest", "note"],
        [None, 7, 45.5, 4.25, None, None, None, "a"],
        [
            None,
            "Côté, nord",
            45.75,
            "4,5",
            datetime.timedelta(seconds=150),
            datetime.time(8, 30),
            14 / 24,
            "b",
        ],
        [None, "NA", 46, 4, 5, None, None, "c"],
    ]
    content = workbook({"B4": "000"}, About=[["Read me"]], Monday=rows)
    check(read(content))
    check(read(content, sheet="monday"))
    with pytest.raises(InputError, match="no sheet is named 'Friday'; it has 'About', 'Monday'"):
        read(content, sheet="Friday")
    with pytest.warns(InputWarning, match="read the sheet 'Monday'.*#Tuesday"):
        read(workbook(Monday=rows, Tuesday=rows))


def test_a_formula_without_a_result_is_not_an_empty_cell(read, workbook):
    with pytest.raises(InputError, match=r"row 2, column 'service_min': '=2\+3'"):
        read(workbook(Stops=[["name", "lat", "lon", "service_min"], ["a", 0, 0, "=2+3"]]))


@pytest.mark.parametrize("name, encoding", [("Москва", "cp1251"), ("Wrocław", "cp1250"), ("Αθήνα", "cp1253")])
def test_other_code_pages_are_asked_for(read, name, encoding):
    content = f"name,lat,lon\n{name},0,0\nb,1,1\n".encode(encoding)
    with pytest.warns(InputWarning, match=f"as in '{name.encode(encoding).decode('cp1252')}'.*`encoding`"):
        read(content)
    assert read(content, encoding=encoding).names[0] == name


def test_a_doubtful_code_page_gives_a_warning(read):
    with pytest.warns(InputWarning, match="`encoding`"):
        read("name,lat,lon\nPřerov,0,0\nDěčín,1,1\n".encode("cp1250"))


@pytest.mark.parametrize(
    "header, cells, start, hours",
    [
        ("earliest,latest", "01:00,02:00", "23:00", [(25, 26)]),
        ("earliest,latest", "08:00,08:30", "10:00", [(8, 8.5)]),
        ("earliest,latest", "19:00,20:00", "06:00", [(19, 20)]),
        ("earliest,latest", "22:00,02:00", "21:00", [(22, 26)]),
        ("earliest,latest", "22:00,02:00", "01:00", [(-2, 2)]),
        ("earliest,latest", "22:00,23:00", "01:00", [(-2, -1)]),
        ("earliest,latest", "08:00,00:00", "07:00", [(8, 24)]),
        ("earliest,latest", ",09:00", "07:00", [(-math.inf, 9)]),
        ("Opens", "09:00", "07:00", [(9, math.inf)]),
        ("earliest,latest", "8:00; 14:00,9:00; 15:00", "07:00", [(8, 9), (14, 15)]),
        ("Time window", "14:00–15:00; 8h - 9h", "07:00", [(8, 9), (14, 15)]),
        ("window", "before 9:00 or after 2 pm", "07:00", [(-math.inf, 9), (14, math.inf)]),
        ("earliest,latest,earliest2,latest2", "8:00,9:00,14:00,15:00", "07:00", [(8, 9), (14, 15)]),
        ("tw1_start,tw1_end,tw2_start,tw2_end", "8:00,9:00,14:00,15:00", "07:00", [(8, 9), (14, 15)]),
    ],
)
def test_windows(read, header, cells, start, hours):
    day = read(f"name,lat,lon,{header}\na,0,0\nb,1,1,{cells}\n", start)
    assert day.windows == {1: tuple((first * 3600, last * 3600) for first, last in hours)}


@pytest.mark.parametrize(
    "cells, hours",
    [
        (["21:00-23:00", "23:00-01:00", "01:00-03:00", "04:00-05:00"], [21, 23, 25, 28]),
        (["17:00-19:00", "23:00-01:00", "01:00-03:00"], [17, -1, 1]),
        (["20:00-08:00", "05:00-06:00"], [-4, 5]),
        (["22:00-23:00", "00:30-01:00", "06:00-06:30"], [22, 24.5, 6]),
    ],
)
def test_a_long_day_runs_on_past_midnight_but_not_across_a_lull(read, cells, hours):
    rows = "".join(f"s{row},1,1.{row},{cell}\n" for row, cell in enumerate(cells))
    day = read(f"name,lat,lon,window\na,1,0.9\n{rows}", "07:00")
    assert [windows[0][0] / 3600 for windows in day.windows.values()] == hours


def test_a_stop_may_follow_several_whose_names_hold_commas(read):
    day = read('name,lat,lon,Must follow\nd,0,0\n"x, y",0,1\nx,0,2\nz,0,3\nw,0,4,"X, Y, z"\n')
    assert sorted(day.precedences) == [(1, 4), (3, 4)]


def test_a_misspelt_header_gives_a_warning(read):
    with pytest.warns(InputWarning, match="'lastest' is not used.*'latest'"):
        read("name,lat,lon,lastest\na,0,0,\nb,1,1,09:00\n")


@pytest.mark.parametrize(
    "content, cause",
    [
        ("name,lat,lon\na,95,0\n", "row 2: a latitude lies between -90 and 90"),
        ("name,lat,lon\na,nan,0\n", "row 2: 'nan' is not a latitude"),
        ("name,lat,lon\na,0,0\nb,,\n", "row 3: 'b' has no coordinates"),
        ("name,lat,lon\n,0,0\n", "row 2.*the name is empty"),
        ("name,lat,lon\nC\ufffdte,0,0\n", "row 2.*lost a letter"),
        ("name,lat,lon\nMarket, north,0,0\n", "row 2: .*quote cells"),
        ('name,lat,lon\na,0,0\n"b,1,1\nc,2,2\n', "row 3: a quotation mark is never closed"),
        ("name,lat,lon,lat\na,0,0,1\n", "row 1: columns 'lat' and 'lat' mean the same"),
        ("name,x,y\na,45,4\nb,47,4\n", "`speed` needs the unit of x and y"),
        ("name,service\na,5\n", "row 2, column 'service': .*`unit`"),
        ("name,service_min\na,-5\n", "row 2.*negative"),
        ("name;service_s\na;1.200\n", "row 2.*thousands"),
        ("name,earliest,latest\na,10:00,09:00\n", "row 2: the window closes at 09:00, before it opens"),
        ("name,earliest\na,480\n", "row 2.*not a time of day"),
        ("name,earliest\na,2026-03-02 08:00\nb,2026-03-03 08:00\n", "row 3.*one day's stops"),
        ("name,after\nClinic,\nb,Clinik\n", "row 3.*did you mean 'Clinic'"),
        ("name,after\na,\nb,b\n", "row 3: a stop cannot follow itself"),
        ("name,lat,lon\n", "there are no stops"),
    ],
)
def test_faults_name_file_row_and_cause(read, content, cause):
    with pytest.raises(InputError, match=f"file.csv: {cause}"):
        read(content)
