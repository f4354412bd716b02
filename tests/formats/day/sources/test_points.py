import io
import json
import zipfile

import pytest

from deap_tsp import InputError

PLACES = [("Yard", 45.71, 4.81, "0"), ("Café & <Co>", 45.72, 4.85, "5")]


def each(template):
    escaped = ((name.replace("&", "&amp;").replace("<", "&lt;"), *rest) for name, *rest in PLACES)
    return "".join(template.format(*place) for place in escaped)


def kmz(**files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(f"{name}.kml", text)
    return content.getvalue()


POINT = (
    '<wpt lat="{1}" lon="{2}"><name>{0}</name>'
    "<extensions><x:service_min>{3}</x:service_min></extensions></wpt>"
)
GPX = f'<?xml version="1.0" encoding="UTF-8"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">{each(POINT)}</gpx>'
MARK = (
    "<Placemark><name>{0}</name>"
    '<ExtendedData><Data name="service_min"><value>{3}</value></Data></ExtendedData>'
    "<Point><coordinates>\n {2},{1},0\n</coordinates></Point></Placemark>"
)
KML = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{each(MARK)}</Document></kml>'
FEATURES = [
    {
        "type": "Feature",
        "properties": {"name": name, "service_min": int(service)},
        "geometry": {"type": "Point", "coordinates": [lon, lat]},
    }
    for name, lat, lon, service in PLACES
]
GEOJSON = {"type": "FeatureCollection", "features": FEATURES}
LINES = [json.dumps(feature) for feature in FEATURES]
FORMS = {
    "waypoints": GPX,
    "route": f"<gpx><rte>{each(POINT.replace('wpt', 'rtept'))}</rte></gpx>",
    "latin-1": GPX.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "utf-16": GPX.replace("UTF-8", "UTF-16").encode("utf-16"),
    "kml": KML,
    "kmz": kmz(doc=KML),
    "geojson": GEOJSON,
    "features": FEATURES,
    "a feature a line": "\n".join(LINES),
    "windows lines": "\ufeff\r\n" + "\r\n\r\n".join(LINES) + "\r\n",
    "record separators": "".join(f"\x1e{json.dumps(feature, indent=2)}\n" for feature in FEATURES),
    "a collection a line": "\n".join(json.dumps(GEOJSON | {"features": [each]}) for each in FEATURES),
    "a record a line": "\n".join(
        json.dumps(dict(zip(("name", "lat", "lng", "service_min"), place, strict=True))) for place in PLACES
    ),
    "records": [dict(zip(("name", "lat", "lng", "service_min"), place, strict=True)) for place in PLACES],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_stops(heard, form):
    day, told = heard(FORMS[form])
    assert (day.names, day.service.tolist(), told) == (("Yard", "Café & <Co>"), [0, 300], "")
    assert day.coordinates.tolist() == [[45.71, 4.81], [45.72, 4.85]]


@pytest.mark.parametrize(
    "content, words",
    [
        (GPX.replace("</gpx>", "<trk/></gpx>"), "track (1)"),
        (
            KML.replace("</Doc", "<Placemark><LineString><coordinates/></LineString></Placemark></Doc"),
            "line or",
        ),
        ([*FEATURES, {"type": "Feature", "geometry": {"type": "Polygon"}}], "line or area (1)"),
        (GPX.replace("</name>", "</name><desc>before 10:00</desc>"), "columns={'window': 'description'}"),
    ],
    ids=["track", "line", "area", "note"],
)
def test_what_is_not_used_is_told(heard, content, words):
    day, told = heard(content)
    assert day.size == 2 and words in told


@pytest.mark.parametrize(
    "content, cause",
    [
        ('<!DOCTYPE gpx [<!ENTITY a "aa">]><gpx>&a;</gpx>', "entities"),
        ('<?xml version="1.0"?><!DOCTYPE kml SYSTEM "other.dtd"><kml/>', "entities"),
        ("<gpx>" + "<a>" * 10**4 + "</a>" * 10**4 + "</gpx>", "no waypoints"),
        ("<!DOCTYPE html><html>", "a web page"),
        (f"{LINES[0]}\n{LINES[1][:-1]}", "line 2, .*not valid JSON"),
        ('{"code": "Ok", "durations": [[0]]}\n' * 2, "line 2, column 1: not valid JSON"),
        (f"{LINES[0]}\n[1]", "line 2, column 1: not valid JSON"),
        ("<gpx>" + "<a/>" * 2**20, ".*XML elements"),
        ("<gpx>" + "<wpt/>" * 5001 + "</gpx>", ".*stops"),
        ("<kml><Placemark/></kml>", "point 1 has neither a name nor a position"),
        (GPX[:-3], "not valid XML"),
        ("<gpx><trk/></gpx>", "a track is a recorded line"),
        ('<?xml version="1.0"?><osm/>', "neither GPX nor KML"),
        (kmz(one=KML, other=KML), "2 KML files"),
        (kmz(doc=KML + " " * 2**23), "100 times its size"),
        (kmz(doc=KML)[:-30], "damaged"),
        (json.dumps(GEOJSON | {"crs": {"properties": {"name": "EPSG:3857"}}}), "EPSG:4326"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faults(heard, content, cause):
    with pytest.raises(InputError, match=f"stops: .*{cause}"):
        heard(content)
