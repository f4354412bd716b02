import datetime
import io

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.formula import ArrayFormula

from deap_tsp import InputError
from fuzz.wrappers import SEPARATOR, as_workbook

ROWS = [
    ["name", "lat", "lon", "service_min", "latest"],
    ["Yard", 45.71, 4.81],
    ["Mill", 45.72, 4.85, 5, datetime.time(11)],
    ["Inn", 45.75, 4.82, 10],
]
SAVE_IT = "formula in {} has no computed value; open the file in a spreadsheet and save it"


@pytest.fixture
def sheet():
    sheet = openpyxl.Workbook().active
    for row in ROWS:
        sheet.append(row)
    return sheet


def saved(sheet):
    sheet.parent.save(content := io.BytesIO())
    return content.getvalue()


def with_service(*cells, settings=""):
    """The XML of cells as spreadsheets save them, which openpyxl cannot write."""
    text = '<c t="inlineStr"><is><t>{}</t></is></c>'.format
    rows = ["".join(map(text, ROWS[0][:4]))]
    rows += [
        text(f"s{row}") + f"<c><v>45.{row}</v></c><c><v>4</v></c>{cell}" for row, cell in enumerate(cells)
    ]
    book = f'<sheets><sheet name="a" sheetId="1" r:id="a"/></sheets>{settings}'
    parts = [f"<sheetData><row>{'</row><row>'.join(rows)}</row></sheetData>", "", "", book]
    return as_workbook(SEPARATOR.join(map(str.encode, parts)))


def test_a_formula_gives_the_value_that_was_saved(heard):
    cells = "<c><f>1-1</f><v>0</v></c>", "<c><f>2+3</f><v>5</v></c>", '<c t="str"><f>""</f><v/></c>'
    day, told = heard(with_service(*cells))
    assert (day.service.tolist(), told) == ([0, 300, 0], "")


@pytest.mark.parametrize(
    "cell", ["<c><f>2+3</f></c>", "<c><f>2+3</f><v>0</v></c>", '<c><f t="shared" si="0"/><v/></c>']
)
def test_a_formula_that_was_never_computed_is_refused(heard, cell):
    with pytest.raises(InputError, match=SAVE_IT.format("D3")):
        heard(with_service("", cell, settings='<calcPr fullCalcOnLoad="1"/>'))


def test_an_array_formula_covers_its_range(heard, sheet):
    sheet["D3"], sheet["D4"] = ArrayFormula("D3:D4", "=B3:B4*0"), None
    with pytest.raises(InputError, match=SAVE_IT.format("D3 and D4")):
        heard(saved(sheet))


def test_hidden_rows_and_columns_are_read_and_told(heard, sheet):
    sheet.row_dimensions[3].hidden = sheet.column_dimensions["D"].hidden = True
    day, told = heard(saved(sheet))
    assert day.service.tolist() == [0, 300, 600]
    assert "hidden or filtered rows are read like the others: 3 ('Mill')" in told
    assert "hidden columns are read like the others: 'service_min'" in told


def test_a_struck_through_row_is_read_and_told(heard, sheet):
    sheet["A3"].font, sheet["A4"].font = Font(strike=True), Font(bold=True)
    day, told = heard(saved(sheet))
    assert day.size == 3 and "struck-through rows are read like the others: 3 ('Mill');" in told


def test_a_merged_cell_counts_for_each_of_its_rows(heard, sheet):
    sheet.merge_cells("E3:E4")
    day, told = heard(saved(sheet))
    assert day.windows[1] == day.windows[2] and "merged cells" in told and "E3:E4" in told


def test_a_failed_lookup_as_a_name_is_told(heard, sheet):
    sheet["A3"] = "#N/A"
    assert "row 3: the name is #N/A" in heard(saved(sheet))[1]


@pytest.mark.parametrize("number_format", ["[h]:mm", "h:mm"])
@pytest.mark.parametrize("is_1904", [False, True])
def test_a_duration_of_25_hours(heard, sheet, number_format, is_1904):
    if is_1904:
        sheet.parent.epoch = CALENDAR_MAC_1904
    sheet["D3"], sheet["D3"].number_format = 25 / 24, number_format
    assert heard(saved(sheet))[0].service[1] == 25 * 3600


def test_a_percentage_stays_one(heard, sheet, workbook):
    rows = [["time", "congestion"], [datetime.time(7), 0.5], [datetime.time(9), 0]]
    day, told = heard(saved(sheet), traffic=workbook({"B2": "0%", "B3": "0%"}, Traffic=rows))
    assert (day.times[0, 1, 0] / day.times[0, 1, 1], told) == (pytest.approx(1.5), "")


def test_a_range_that_covers_the_whole_sheet_is_refused(heard):
    with pytest.raises(InputError, match="cells that are merged"):
        heard(as_workbook(b'<sheetData/><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'))
