"""Small valid inputs, from which the fuzzers and the seeded tests set out."""

import gzip
import io
from pathlib import Path

import numpy as np

from fuzz.wrappers import SEPARATOR

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"

_POINTS = "NODE_COORD_SECTION\n1 0 0\n2 3.5 4\n3 1e1 -2\n4 7 7\nEOF\n"
_TRIANGLE = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n1 2 3\n4 5 6\n"
_TSPLIB = [
    *(f"NAME : a\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : {kind}\n{_POINTS}" for kind in ("EUC_2D", "GEO", "ATT")),
    "DIMENSION 2\nEDGE_WEIGHT_TYPE MAN_3D\nNODE_COORD_SECTION\n0 1 2 3\n1 4 5 6\n",
    "COMMENT: b\nTYPE: TSP\nDIMENSION: 4\n" + _TRIANGLE.format("UPPER_ROW") + _POINTS,
    "DIMENSION: 3\n" + _TRIANGLE.format("LOWER_DIAG_COL") + "DISPLAY_DATA_SECTION\n1 0 0\n2 1 1\n3 2 0\n",
    "TYPE: ATSP\nDIMENSION: 3\n" + _TRIANGLE.format("FULL_MATRIX") + "7 8 9\n",
]
_FIXED_EDGES = [
    _TSPLIB[0].replace("EOF", "FIXED_EDGES_SECTION\n1 3\n3 2\n-1"),
    _TSPLIB[-1] + "FIXED_EDGES_SECTION\n3 1\n-1\n",
]
_SOP = [
    "TYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    f"EDGE_WEIGHT_SECTION\n{dimension}0 3 4 1000000\n-1 0 -1 5\n-1 6.5 0 7\n-1 -1 -1 0\nEOF\n"
    for dimension in ("4\n", "")
]
_WORKDAYS = [
    f"TYPE: {kind}\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n{limit}: 20\n"
    + _POINTS.replace("EOF", f"{section}_SECTION\n1 0\n2 9\n3 12\n4 7.5\nDEPOT_SECTION\n1\n-1")
    for kind, limit, section in (("OP", "COST_LIMIT", "NODE_SCORE"), ("CVRP", "CAPACITY", "DEMAND"))
]
_TSPTW = [
    "3\n0 5 7\n6 0 4\n8 3 0\n0 90\n10 40\n0 30\n",
    "# a day\n2\n0 5.5\n16.25 10\n0 99\n20 60 # late\n# Sum of service times: 10\n",
]
_TOURS = [
    "NAME: a\nTYPE: TOUR\nDIMENSION: 4\nTOUR_SECTION\n1\n3\n2\n4\n-1\nEOF\n",
    "TOUR_SECTION\n0 2 1 -1 -1",
]
_LYON_MATRIX = "3 2 60\n0 0 50 70 20 90\n40 10 0 0 30 35\n80 25 15 45 0 0\n"
_LYON_VISITS = [
    "3 0\n0 0 0\n2 60 0\n1 30 0\n",
    "4 1\n0 5 0\n1 60 2 0 100 900 46800\n2 30 1 50 70\n1 9 0\n2 1\n",
]
_DZN = (
    "% a day\nn = 3; steps = 1; l = 60;\nD = [0, 20, 30]; /* times */\n"
    f"T = array3d(1..4, 1..4, 0..1, {[7 * index % 50 for index in range(32)]});\n"
)
_DZN_TERMS = "q = 1; prec = [| 2, 3 |];\nr = 2; which = [2, 3]; interval = [| 0, 100 | 500, 46800 |];\n"
_STOPS = [
    "name;lat;lon;service (min);window;after\n"
    "A;45,7;4,8;;;\nB;45,8;4,9;5;8:00-9:30 | after 14h;\nC;45,6;4,7;1h30;;B\n",
    "sep=\t\nStop\tLatLng\tearliest\tlatest\tdwell\n"
    'A\t"1.5, 2"\t\t6 pm\tPT5M\nB\t1.6, 2.1\t2024-01-02 08:00\t\t0:05:00\n',
    "id,lat,lon,earliest 1,latest 1,earliest 2,latest 2\n"
    "1,45°30'N,4°50'E,,,,\n2,45.6,4.9,8:00,9:00,0.5,23:00\n",
]
_LONG = [
    "from,to,seconds\nA,B,60\nB,A,70\nA,C,5 min\nC,A,80\nB,C,\nC,B,1e2\n",
    "origin;destination;depart;duration (min)\nA;B;07:00;1,5\nB;A;07:00;2\nA;B;9h;3\nB;A;9h;\n",
    "from,to,minutes,Distance (km)\nA,B,6,4.5\nB,A,7,3 mi\nA,B,6,4.5\n",
]
_SQUARE = [
    "minutes,A,B,C\nA,0,1,2\nB,3,,4\nC,5,,0\n",
    "\tA\tB\tC\nA\t\t\t\nB\t0:05:00\t\t\nC\t1,5 h\t9 s\t\n",
]
_DISTANCES = [
    "km,A,B,C\nA,0,1.5,2\nB,3,-,400 m\nC,5,,0\n",
    "from;to;miles\nA;B;1,5\nB;A;2\nA;C;3\nC;A;4\nB;C;\nC;B;6\n",
    '{"distances":[[0,1,2],[3,0,null],[5,6,0]],"metadata":{"query":{"units":"km"}}}',
]
_TRAFFIC = ["from;until;factor %\n07:00;08:59;150\n09:00;07:00;100\n", "7:30,1.5\n10 am,x0.9\n"]
_TIMES = "[0,1,2,3,4],[5,0,6,7,8],[9,1,0,2,3],[4,5,6,0,null],[7,8,9,1.5,0]"
_ENGINES = [
    '{"sources_to_targets":{"durations":[' + _TIMES + ']},"sources":[{"lat":1,"lon":2}]}',
    '{"sources_to_targets":[[{"time":0,"from_index":0,"to_index":0},{"time":5}],[{"time":6},{"time":0}]]}',
    '{"durations":[[0,1],[2,0]],"sources":[{"location":[1,2]},{"location":[3,4]}],"fallback_speed_cells":[1]}',
    '{"durations":[[0,1],[2,0]],"distances":[[0,10.5],[20,0]]}',
    '{"units":"miles","sources_to_targets":[{"time":0},{"time":5,"distance":1},'
    '{"time":6,"distance":2},{"time":0}]}',
    '{"error":{"code":6,"message":"no"}}',
]
_ORDERS = [
    *("A\nC\nB\nD\nA\n", "0 2 1 3", "B,D,C", '{"tour":["A","D","C","B"]}', "[0,3,1,2]"),
    *("order,name,row\n2,C,2\n1,A,0\n3,B,1\n4,'D,3\n", _TOURS[0]),
]
_PLANS = [
    "order,name,status\n0,A,\n1,C,\n2,A,reload\n3,B,\n,D,left out: others came first\n",
    '{"features":[{"properties":{"order":1,"row":2}},{"properties":{"order":null,"row":3}}]}',
    '<?xml version="1.0"?><gpx><rte><rtept><name>A</name></rtept><rtept><name>D</name></rtept></rte></gpx>',
    "COMMENT : The vehicle goes back to the depot after these rows: 2.\nTOUR_SECTION\n1 3 2 -1\n",
]
_SHEET = (
    '<dimension ref="A1:E3"/><sheetData><row r="1">'
    + "".join(f'<c t="s"><v>{index}</v></c>' for index in range(5))
    + '</row><row><c t="inlineStr"><is><t>A_x000D_</t></is></c><c><v>45.7</v></c><c><v>4.8</v></c></row>'
    '<row r="3"><c r="A3" s="3"><v>7</v></c><c><f>B2+1</f><v>45.8</v></c><c><v>4.9</v></c>'
    '<c s="1"><v>0.004</v></c><c s="2"><v>0.5</v></c><c><f>1</f><v/></c></row></sheetData>'
)
_STRINGS = "".join(f"<si><t>{text}</t></si>" for text in ("name", "lat", "lon", "service", "latest"))
_STYLES = (
    '<numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts><cellXfs><xf/>'
    '<xf numFmtId="46"/><xf numFmtId="20"/><xf numFmtId="164"/></cellXfs>'
)
_SHEETS = '<workbookPr date1904="0"/><sheets><sheet name="a" sheetId="1" state="visible" r:id="a"/></sheets>'


def _encoded(texts: list[str]) -> list[bytes]:
    return [text.encode() for text in texts]


def _files(*names: str) -> list[bytes]:
    return [(CASES / name).read_bytes() for name in names]


def _array(values: np.ndarray) -> bytes:
    np.save(content := io.BytesIO(), values)
    return content.getvalue()


def _joined(*texts: str) -> bytes:
    return SEPARATOR.join(_encoded(list(texts)))


TSPLIB = [*_encoded(_TSPLIB), gzip.compress(_TSPLIB[0].encode(), mtime=0), _TSPLIB[0].encode("utf-16")]
FIXED_EDGES = _encoded(_FIXED_EDGES)
SOP = _encoded(_SOP)
WORKDAYS = _encoded(_WORKDAYS)
RULES = [(ROOT / "examples" / "day" / "busy.csv").read_bytes()]
PLANS = _encoded(_PLANS)
TSPTW = _encoded(_TSPTW)
TOURS = _encoded(_TOURS)
LYON = [_joined(visits, _LYON_MATRIX) for visits in _LYON_VISITS]
DZN = _encoded([_DZN, _DZN + _DZN_TERMS])
STOPS = [
    *_encoded(_STOPS),
    *_files("stops.csv", "stops-windows.csv", "stops-too-tight.csv"),
    (ROOT / "examples" / "day" / "stops.csv").read_bytes(),
    _STOPS[0].replace("B", "Café").encode("cp1252"),
]
LONG = [*_encoded(_LONG), *_files("travel.csv")]
SQUARE = [*_encoded(_SQUARE), *_files("calm.csv", "peak.csv")]
DISTANCES = [*_encoded(_DISTANCES), b"km," + _files("calm.csv")[0].split(b",", 1)[1]]
TRAFFIC = [*_encoded(_TRAFFIC), *_files("traffic.csv")]
ENGINES = [*_encoded(_ENGINES), *_files("osrm.json", "osrm-island.json")]
NPY = [
    _array(np.arange(9.0).reshape(3, 3)),
    _array(np.arange(18, dtype=">i2").reshape(3, 3, 2)),
    _array(np.arange(9, dtype=np.float16).reshape(3, 3).T),
]
XLSX = [_joined(_SHEET, _STRINGS, _STYLES, _SHEETS), _joined(_SHEET, _STRINGS, _STYLES)]
ORDERS = _encoded(_ORDERS)
CHECKPOINTS = [
    (ROOT / "tests" / "fixtures" / f"{name}.v1.checkpoint").read_bytes().split(b"\n", 2)[2]
    for name in ("day", "matrix", "points", "steps")
]
