import io
import zipfile

import pytest

from deap_tsp import read_day

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def test_shared_strings_are_unescaped_once(tmp_path):
    """Excel keeps its text in a part of its own, which openpyxl does not write."""
    texts = ["name", "lat lon", "a_x005F_x0041_b", "45 4", "two_x000D_\nlines", "46 5"]
    cells = [f'<c t="s"><v>{index}</v></c>' for index in range(len(texts))]
    rows = "".join(f"<row>{name}{place}</row>" for name, place in zip(cells[::2], cells[1::2], strict=True))
    strings = "".join(f"<si><t>{text}</t></si>" for text in texts)
    parts = {
        "[Content_Types].xml": "<Types>"
        f'<Override PartName="/xl/workbook.xml" ContentType="{TYPES}.sheet.main+xml"/>'
        f'<Override PartName="/xl/sharedStrings.xml" ContentType="{TYPES}.sharedStrings+xml"/></Types>',
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}">'
        '<sheets><sheet name="Stops" sheetId="1" r:id="a"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": "<Relationships>"
        f'<Relationship Id="a" Type="{RELATIONS}/worksheet" Target="worksheets/a.xml"/></Relationships>',
        "xl/worksheets/a.xml": f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>',
        "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}">{strings}</sst>',
    }
    with zipfile.ZipFile(tmp_path / "stops.xlsx", "w") as book:
        for name, xml in parts.items():
            book.writestr(name, xml)
    assert read_day(tmp_path / "stops.xlsx", speed=30).names == ("a_x0041_b", "two lines")


@pytest.mark.parametrize(
    "name, content",
    [
        ("customXml/item1.xml", '<?xml version="1.0" encoding="utf-16"?><DataMashup/>'.encode("utf-16")),
        ("customXml/item2.xml", b'<!DOCTYPE properties SYSTEM "properties.dtd"><properties/>'),
        ("xl/model/item.data", bytes(range(256))),
        ("xl/connections.xml", "<connections/>".encode("utf-16-le")),
    ],
    ids=["query", "document type", "data model", "connections"],
)
def test_parts_that_hold_no_cells_do_not_matter(heard, workbook, name, content):
    """Power Query keeps its queries in UTF-16."""
    packed = io.BytesIO(workbook(Stops=[["name", "lat", "lon"], ["Yard", 45.1, 4], ["Mill", 45.2, 4]]))
    with zipfile.ZipFile(packed, "a") as archive:
        archive.writestr(name, content)
    day, told = heard(packed.getvalue())
    assert (day.names, told) == (("Yard", "Mill"), "")
