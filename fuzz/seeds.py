"""Small valid inputs, from which the fuzzers and the seeded tests set out."""

import gzip
import io
from pathlib import Path

import numpy as np

from fuzz.wrappers import SEPARATOR

ROOT = Path(__file__).resolve().parents[1]
CASES, FIXTURES = ROOT / "tests" / "cases", ROOT / "tests" / "fixtures"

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
_TIMES_OF_STOPS = [
    "Kunde,lat,lon,Lieferzeitfenster,Datum\nA,45.7,4.8,24/7,\n"
    "B,45.8,4.9,Mo-Fr 9-12 & 14h-18h; Sa off,02.03.2027\n"
    "C,45.6,4.7,between 2 and 4 pm (bell),Tue\nB,,,22:00-02:00,3 March\n",
    "name,lat,lon,from,to\nA,45.7,4.8,,\nB,45.8,4.9,2027-03-02T09:00:00+01:00,3/3/2027 7:00 AM\n"
    "C,45.6,4.7,46448.375,closed\n",
    "name,lat,lon,earliest,latest\nA,45.7,4.8,,\nB,45.8,4.9,1803996000,2027-03-02 18:00 CET\n",
    "name,lat,lon,Mon,Tue,Wed\nA,45.7,4.8,,,\nB,45.8,4.9,9-11,9.30-12.00,closed\nC,45.6,4.7,9-5,8:00-9:00,9-5\n",
]
_LAYOUTS = [
    "Round\n\n,Who,GPS,Window,,Stay\n,,,from,to,(min)\n0,A,45.7123 4.8123,,,\n"
    "1,B,POINT (4.9 45.8),9,11,5-10\n"
    "2,A,45.7123 4.8123,,,\n,Total,,,,10\n\nRing first\n",
    "A,45.71,4.81,5\nB,45.82,4.92,7\nC,0,0,9\n",
    "x (km),y (km),note,van\n0,0,,1\n3,4,before 10,1\n6,1,cancelled,2\n",
    "1 45.71 4.81\n2 45.82 4.92\n3 45.63 4.73\n4 45.54 4.64\n",
]
_GPX = [
    '<?xml version="1.0" encoding="ISO-8859-1"?><gpx><wpt lat="45.7" lon="4.8"><name>A &amp;</name></wpt>'
    '<wpt lat="45.8" lon="4.9"><desc>9-11</desc><extensions><x:service>5 min</x:service></extensions></wpt>'
    "<trk/></gpx>",
    '<gpx><rte><rtept lat="1" lon="2"><time>2027-03-02T09:00:00Z</time></rtept>'
    '<rtept lat="1.1" lon="2"/></rte></gpx>',
]
_KML = (
    "<kml><Folder><name>F</name><Placemark><name><![CDATA[A]]></name><Point><coordinates>4.8,45.7,0</coordinates>"
    "</Point></Placemark><Placemark><name>B</name><visibility>0</visibility><TimeSpan><begin>09:00</begin>"
    '</TimeSpan><ExtendedData><Data name="service_min"><value>5</value></Data><SchemaData>'
    '<SimpleData name="after">A</SimpleData></SchemaData></ExtendedData><MultiGeometry><Point>'
    "<coordinates>4.9,45.8</coordinates></Point></MultiGeometry></Placemark>"
    "<Placemark><LineString><coordinates/></LineString></Placemark></Folder></kml>"
)
_GEOJSON = [
    '{"type":"FeatureCollection","crs":{"properties":{"name":"CRS84"}},"features":[{"type":"Feature","id":1,'
    '"properties":{"name":"A","window":{"start":"9:00","end":"11:00"}},"geometry":{"type":"Point",'
    '"coordinates":[4.8,45.7]}},{"type":"MultiPoint","coordinates":[[4.9,45.8],[4.7,45.6,9]]}]}',
    '[{"name":"A","lat":45.7,"lng":4.8},{"name":"B","lat":45.8,"lng":4.9,"windows":[["9:00","11:00"]]}]',
    "[[45.71,4.81],[45.82,4.92],[45.63,4.73]]",
]
_LONG = [
    "from,to,seconds\nA,B,60\nB,A,70\nA,C,5 min\nC,A,80\nB,C,\nC,B,1e2\n",
    "origin;destination;depart;duration (min)\nA;B;07:00;1,5\nB;A;07:00;2\nA;B;9h;3\nB;A;9h;\n",
    "from,to,minutes,Distance (km)\nA,B,6,4.5\nB,A,7,3 mi\nA,B,6,4.5\n",
    "from,to,depart,time\n,,,s\nA,B,2027-03-02 07:00,6\nA,C,2027-03-02 07:00,inf\nB,C,2027-03-02 07:00,9\n",
]
_SQUARE = [
    "minutes,A,B,C\nA,0,1,2\nB,3,,4\nC,5,,0\n",
    "\tA\tB\tC\nA\t\t\t\nB\t0:05:00\t\t\nC\t1,5 h\t9 s\t\n",
    "0\n1,0\n2,3,0\n",
    "Times (minutes)\n,A,B,C\nA,-,1,x\nB,-,-,-0.01\nC,4,no road,-\nBy car\n",
]
_DISTANCES = [
    "km,A,B,C\nA,0,1.5,2\nB,3,-,400 m\nC,5,,0\n",
    "from;to;miles\nA;B;1,5\nB;A;2\nA;C;3\nC;A;4\nB;C;\nC;B;6\n",
    '{"distances":[[0,1,2],[3,0,null],[5,6,0]],"metadata":{"query":{"units":"km"}}}',
]
_TRAFFIC = [
    *("from;until;factor %\n07:00;08:59;150\n09:00;07:00;100\n", "7:30,1.5\n10 am,x0.9\n"),
    *("day,period,congestion level\nMo-Fr,7-9 am,+50 %\nSat,9:00-12:00,0\n", "hour,delay\n7,35\n9,0\n"),
]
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
_ROUTERS = [
    '{"status":"OK","origin_addresses":["A, x","1,2"],"destination_addresses":["A, x","1,2"],"rows":['
    '{"elements":[{"duration":{"value":0}},{"status":"OK","duration":{"value":5},"distance":{"value":9}}]},'
    '{"elements":[{"duration_in_traffic":{"value":7}},{"status":"ZERO_RESULTS"}]}]}',
    '[{"condition":"ROUTE_EXISTS"},{"destinationIndex":1,"duration":"5s","distanceMeters":9,"fallbackInfo":{"a":1}},'
    '{"originIndex":1,"duration":"6s"},{"originIndex":1,"destinationIndex":1,"status":{"code":5}}]',
    '{"matrix":{"numOrigins":2,"numDestinations":2,"travelTimes":[0,5,6,0],"distances":[0,8,9,0],'
    '"errorCodes":[0,3,0,0]},"notices":[{"title":"a"}]}',
    '{"times":[[0,5],[6,0]],"distances":[[0,8],[-0.1,0]],"hints":[{"message":"a","point_pairs":[[0,1]]}]}',
    '{"sources_to_targets":{"durations":[[0,5],[6,0]]},"sources":[[{"lat":1,"lon":2},null]],'
    '"targets":[[{"lat":1,"lon":2},{"lat":3,"lon":4}]],"warnings":[{"text":"a"}]}',
    *("[[0,5],[6,0]]", "[[0],[1,0],[2,3,0]]"),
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
_MARKS = (
    '<cols><col min="4" max="4" hidden="1"/></cols>'
    + _SHEET.replace('<row r="3"', '<row r="3" hidden="1"')
    .replace("<f>B2+1", '<f t="array" ref="B3:C3">B2+1')
    .replace("<c><f>1</f><v/></c>", "")
    + '<mergeCells><mergeCell ref="C2:C3"/></mergeCells>'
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
TIMES = _encoded(_TIMES_OF_STOPS)
LAYOUTS = _encoded(_LAYOUTS)
OPTIONS = [
    _joined("2027-03-02 08:00 Europe/Paris", "2027-03-03T16:00Z", "earliest2=from", "carry=5"),
    _joined("Tue 2 March 2027 8 am UTC+1", "17h", "lon=lat", "lat=3"),
]
GPX, KML, GEOJSON = _encoded(_GPX), _encoded([_KML]), _encoded(_GEOJSON)
ROUTERS = _encoded(_ROUTERS)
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
XLSX = [
    *(_joined(_SHEET, _STRINGS, _STYLES, _SHEETS), _joined(_SHEET, _STRINGS, _STYLES)),
    _joined(_MARKS, _STRINGS, _STYLES, _SHEETS + '<calcPr fullCalcOnLoad="1"/>'),
]
ORDERS = _encoded(_ORDERS)
CHECKPOINTS, ISLANDS = (
    [(FIXTURES / f"{name}.v1.checkpoint").read_bytes().split(b"\n", 2)[2] for name in names.split()]
    for names in ("day matrix points steps annealed workday", "eaMGA eaMemetic statistics")
)
TRIALS = [b"".join((FIXTURES / "study.v1.csv").read_bytes().splitlines(keepends=True)[:4])]
