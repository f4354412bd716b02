"""The points of a GPX, KML or GeoJSON file, or a JSON list of stops, as a table."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element

from deap_tsp.errors import InputError
from deap_tsp.formats.day.headers.known import STOPS, parse_header
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.limits import MAX_DAY_STOPS, MAX_STOP_COLUMNS, check_limit
from deap_tsp.messages import listed, option, shown, within

Record = dict[str, str]

_AXES = ("lat", "lon")
_POSITION_HEADERS = {*STOPS["lat"], *STOPS["lon"], *STOPS["position"]}
# A waypoint's <time> is when it was recorded; the rest say how it is drawn or how exact it is.
_GPX_HEADERS = {"desc": "description", "cmt": "comment", "time": "recorded"}
_GPX_ASIDE = {"sym", "ele", "fix", "sat", "hdop", "vdop", "pdop", "magvar", "geoidheight", "DisplayMode"}
_LATITUDE_AND_LONGITUDE = re.compile(r"CRS:?84|\b(?:4326|4258|4269)$")
_SHAPES = {"LineString", "LinearRing", "Polygon", "MultiGeometry", "Track", "MultiTrack", "Model"}
_DEEPEST = 4


def xml_points(root: Element) -> Table:
    if root.tag == "gpx":
        return _gpx(root)
    if root.tag == "kml":
        return _kml(root)
    raise InputError(f"this XML is neither GPX nor KML, but {shown(root.tag)}; save it as CSV or .xlsx")


def _gpx(root: Element) -> Table:
    waypoints, route = root.findall("wpt"), root.findall("rte/rtept")
    check_limit(len(points := waypoints or route), MAX_DAY_STOPS, "stops")
    if not points:
        track = (
            f"; a track is a recorded line, not a list of stops, but {option('traffic')} can learn from it"
        )
        why = "" if root.find("trk") is None else track
        raise InputError(f"the GPX file has no waypoints and no route{why}")
    records = []
    for point in points:
        leaves = [each for each in point.iter() if each is not point and (each.text or "").strip()]
        record = _record(
            (_GPX_HEADERS.get(leaf.tag, leaf.tag), leaf.text) for leaf in leaves if leaf.tag not in _GPX_ASIDE
        )
        records.append(_placed(record, *(point.get(axis, "") for axis in _AXES)))
    places = {(point.get("lat"), point.get("lon")) for point in points}
    unused = Counter("route point" for point in route if (point.get("lat"), point.get("lon")) not in places)
    return _table(records, unused + Counter("track" for _ in root.iterfind("trk")))


def _kml(root: Element) -> Table:
    layers: dict[Element, str] = {}
    for folder in root.iter("Folder"):
        layers |= dict.fromkeys(folder, folder.findtext("name", ""))
    records, unused = [], Counter("network link" for _ in root.iter("NetworkLink"))
    for count, mark in enumerate(root.iter("Placemark")):
        check_limit(count, 4 * MAX_DAY_STOPS, "placemarks")
        points = mark.findall("Point") + mark.findall("MultiGeometry/Point")
        if not points and any(child.tag in _SHAPES for child in mark):
            unused["line or area"] += 1
            continue
        if len(points) > 1:
            raise InputError(
                f"the placemark {shown(mark.findtext('name', ''))} has several points; give each its own"
            )
        fields: list[tuple[str | None, str | None]]
        fields = [(tag, mark.findtext(tag)) for tag in ("name", "address", "phoneNumber", "description")]
        fields += [
            (each.get("name"), each.findtext("value", "")) for each in mark.iterfind("ExtendedData/Data")
        ]
        fields += [(each.get("name"), each.text or "") for each in mark.iterfind("ExtendedData/*/SimpleData")]
        # Google's maps repeat the fields as a description.
        if len(fields) > 4 and all(
            f"{name}: {text}" in (fields[3][1] or "") for name, text in fields[4:] if text
        ):
            del fields[3]
        fields += [("earliest", mark.findtext("TimeSpan/begin")), ("latest", mark.findtext("TimeSpan/end"))]
        fields += [("recorded", mark.findtext("TimeStamp/when"))]
        fields += [("layer", layers.get(mark))]
        if mark.findtext("visibility", "").strip() == "0":
            fields.append(("status", "hidden"))
        lon, lat, *_ = [*(points[0].findtext("coordinates", "") if points else "").split(","), ""]
        records.append(_placed(_record(fields), lat, lon))
    return _table(records, unused)


def is_json_points(content: Any) -> bool:
    if isinstance(content, dict):
        return content.get("type") in ("FeatureCollection", "Feature", "MultiPoint", "Point", "LineString")
    first = content[0] if isinstance(content, list) and content else None
    is_stop = isinstance(first, dict) and any(
        parse_header(key).key in STOPS["name"] + STOPS["lat"] for key in first
    )
    return is_stop or (isinstance(first, dict) and is_json_points(first))


def features_in(content: Any) -> list[Any]:
    """Those of a collection, of a list, or of a list of collections."""
    features = []
    for entry in content if isinstance(content, list) else [content]:
        members = entry if isinstance(entry, dict) else {}
        system = _text(dict(_flat(members.get("crs"))).get("properties name"))
        if system and not _LATITUDE_AND_LONGITUDE.search(system):
            raise InputError(f"the coordinates are in {shown(system)}; save the file in EPSG:4326 (WGS 84)")
        held = members.get("features") if members.get("type") == "FeatureCollection" else [entry]
        if not isinstance(held, list):
            raise InputError("'features' must be a list")
        features += held
    return features


def json_points(content: Any) -> Table:
    records: list[Record] = []
    unused: Counter[str] = Counter()
    for number, feature in enumerate(features_in(content), 1):
        with within(f"entry {number}"):
            if not isinstance(feature, dict):
                raise InputError("expected an object for each stop")
            is_feature = is_json_points(feature) or isinstance(feature.get("geometry"), dict)
            found = _feature(feature) if is_feature else [_record(_flat(feature))]
        unused["line or area"] += not found
        records += found
        check_limit(len(records), MAX_DAY_STOPS, "stops")
    return _table(records, +unused)


def _feature(feature: dict[str, Any]) -> list[Record]:
    geometry = feature.get("geometry", None if feature.get("type") == "Feature" else feature)
    record = _record(_flat(feature.get("properties")))
    if "id" in feature:
        record.setdefault("feature id", _text(feature["id"]))
    if geometry is None:
        return [record]
    if not isinstance(geometry, dict):
        raise InputError("the geometry must be an object")
    if geometry.get("type") not in ("Point", "MultiPoint"):
        return []
    points = [geometry.get("coordinates")] if geometry["type"] == "Point" else geometry.get("coordinates")
    if not isinstance(points, list) or not all(isinstance(each, list) and len(each) > 1 for each in points):
        raise InputError("a point's coordinates must be a longitude and a latitude")
    check_limit(len(points), MAX_DAY_STOPS, "stops")
    return [_placed(record, _text(point[1]), _text(point[0])) for point in points]


def _flat(value: Any, path: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    """Nested objects, such as a window's start and end, become columns of their own."""
    for key, each in value.items() if isinstance(value, dict) else ():
        if isinstance(each, dict) and depth < _DEEPEST:
            yield from _flat(each, f"{path}{key[:80]} ", depth + 1)
        else:
            yield path + key, each


def _text(value: Any) -> str:
    if isinstance(value, list) and not any(isinstance(each, dict) for each in value):
        is_flat = not any(isinstance(each, list) for each in value)
        if is_flat or not any(isinstance(x, list) for each in value if isinstance(each, list) for x in each):
            return (", " if is_flat else "; ").join(map(_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, str | None):
        return value or ""
    try:
        return json.dumps(value, ensure_ascii=False)
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def _record(fields: Iterable[tuple[str | None, Any]]) -> Record:
    record: Record = {}
    for header, value in fields:
        if value is not None:
            header, text = (header or "").strip(), _text(value).strip()
            if record.get(header, text) not in ("", text):
                header = f"{header} ({len(record) + 1})"
            record[header] = text
            check_limit(len(record), MAX_STOP_COLUMNS, "columns")
    return record


def _placed(record: Record, lat: str, lon: str) -> Record:
    """The point's own position counts, and one among its fields is only a copy."""
    fields = {
        f"{header} (as listed)" if parse_header(header).key in _POSITION_HEADERS else header: text
        for header, text in record.items()
    }
    return fields | {"lat": lat.strip(), "lon": lon.strip()}


def _table(records: list[Record], unused: Counter[str]) -> Table:
    """Rows are numbered as the points are, from 1."""
    if not records:
        raise InputError("the file has no points, so there are no stops")
    for number, record in enumerate(records, 1):
        if not any(record.values()):
            raise InputError(f"point {number} has neither a name nor a position")
    check_limit(len(records), MAX_DAY_STOPS, "stops")
    header = list(dict.fromkeys(key for record in records for key, text in record.items() if text))
    check_limit(len(header), MAX_STOP_COLUMNS, "columns")
    rows = [header, *([record.get(key, "") for key in header] for record in records)]
    table = Table(enumerate(rows), is_points=True)
    if unused:
        parts = listed(f"{kind} ({count:,})" for kind, count in unused.items())
        table.doubts.append(f"only its {len(records):,} points are read as stops; not used: {parts}")
    return table


def json_pairs(content: list[Any]) -> Table | None:
    """A list of pairs of numbers, as a table without a header. Two pairs are a matrix."""
    if not 2 < len(content) <= MAX_DAY_STOPS or not all(
        type(each) is list and len(each) == 2 for each in content
    ):
        return None
    return Table(enumerate(([_text(value) or "-" for value in pair] for pair in content), 1))
