"""Valid containers round arbitrary content: no fuzzer gets past a checksum by chance."""

import hashlib
import io
import re
import zipfile

import openpyxl

# Neither XML nor a text file holds this byte, so it can part several files in one input.
SEPARATOR = b"\x1c"

_OFFICE = "http://schemas.openxmlformats.org"
_KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_NAMESPACES = (
    f'xmlns="{_OFFICE}/spreadsheetml/2006/main" xmlns:r="{_OFFICE}/officeDocument/2006/relationships"'
)
_FIXED_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_OFFICE}/package/2006/content-types">'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_KIND}.sheet.main+xml"/>'
        f'<Override PartName="/xl/sharedStrings.xml" ContentType="{_KIND}.sharedStrings+xml"/></Types>'
    ),
    "xl/_rels/workbook.xml.rels": (
        f'<Relationships xmlns="{_OFFICE}/package/2006/relationships"><Relationship Id="a" '
        f'Type="{_OFFICE}/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.xml"/>'
        "</Relationships>"
    ),
}
# Each part's root element, and what it holds if the input says nothing.
_OPEN_PARTS = {
    "xl/worksheets/sheet1.xml": ("worksheet", b""),
    "xl/sharedStrings.xml": ("sst", b""),
    "xl/styles.xml": ("styleSheet", b"<cellXfs><xf/></cellXfs>"),
    "xl/workbook.xml": ("workbook", b'<sheets><sheet name="Stops" sheetId="1" r:id="a"/></sheets>'),
}


def parts(data: bytes, count: int) -> list[bytes]:
    """Exactly `count` files from one input; those that it lacks are empty."""
    return (data.split(SEPARATOR, count - 1) + [b""] * count)[:count]


def as_workbook(data: bytes) -> bytes:
    """An xlsx file, from the XML inside its sheet, its strings, its styles and its list of sheets."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in _FIXED_PARTS.items():
            archive.writestr(name, text)
        for (name, (root, usual)), xml in zip(_OPEN_PARTS.items(), parts(data, 4), strict=True):
            archive.writestr(
                name, f"<{root} {_NAMESPACES}>".encode() + (xml or usual) + f"</{root}>".encode()
            )
    return packed.getvalue()


def as_kmz(kml: bytes) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", kml)
    return packed.getvalue()


def as_checkpoint(body: bytes) -> bytes:
    return b"deap-tsp checkpoint 1\n" + hashlib.sha256(body).hexdigest().encode() + b"\n" + body


def as_sheets(data: bytes, titles: list[str]) -> bytes:
    """A workbook with a sheet for each part, whose lines are rows and whose commas part the cells."""
    book, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, part in zip(titles, parts(data, len(titles)), strict=True):
        sheet = book.create_sheet(title)
        for line in re.sub("[^\\n -<>-~]", "?", part.decode("latin-1")).split("\n"):
            sheet.append(line.split(","))
    book.save(content)
    return content.getvalue()
