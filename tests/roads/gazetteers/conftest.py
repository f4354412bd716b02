import pytest

NODES = {
    1: (47.100, 9.500, {}),
    2: (47.100, 9.504, {}),
    3: (47.100, 9.508, {}),
    4: (47.101, 9.504, {"place": "village", "name": "Ash", "name:fr": "Frêne"}),
    5: (47.1002, 9.501, {"addr:street": "Mill Lane", "addr:housenumber": "7", "addr:postcode": "9495"}),
    6: (
        47.1002,
        9.503,
        {"addr:street": "Mill Lane", "addr:housenumber": "9;11", "shop": "bakery", "name": "Crust"},
    ),
    7: (47.1002, 9.507, {"addr:housenumber": "31"}),
    8: (47.1004, 9.505, {}),
    9: (47.1004, 9.5054, {}),
    10: (47.1008, 9.5054, {}),
    11: (47.160, 9.500, {}),
    12: (47.160, 9.508, {}),
    13: (47.161, 9.504, {"place": "village", "name": "Birch"}),
    14: (47.1602, 9.501, {"addr:street": "Mill Lane", "addr:housenumber": "7", "addr:postcode": "9494"}),
}
WAYS = {
    1: ([1, 2, 3], {"highway": "residential", "name": "Mill Lane"}),
    2: ([8, 9, 10, 8], {}),
    3: ([11, 12], {"highway": "residential", "name": "Mill Lane"}),
    4: ([3, 12], {"highway": "primary", "name": "Kirchgasse"}),
}
RELATIONS = {
    1: ([("way", 1, "street"), ("node", 7, "house")], {"type": "associatedStreet", "name": "Mill Lane"}),
    2: (
        [("way", 2, "outer")],
        {"type": "multipolygon", "building": "yes", "addr:street": "Mill Lane", "addr:housenumber": "20"},
    ),
}


@pytest.fixture(scope="session")
def villages(tmp_path_factory):
    """Two, each with a Mill Lane, and with houses in each of the ways that OpenStreetMap has for them."""

    def element(name, attributes, children, tags):
        return "".join(
            [
                f"<{name} {attributes}>",
                *children,
                *(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()),
                f"</{name}>",
            ]
        )

    lines = [
        element("node", f'id="{n}" lat="{lat}" lon="{lon}"', [], tags)
        for n, (lat, lon, tags) in NODES.items()
    ]
    for number, (nodes, tags) in WAYS.items():
        lines.append(element("way", f'id="{number}"', [f'<nd ref="{node}"/>' for node in nodes], tags))
    for number, (members, tags) in RELATIONS.items():
        children = ['<member type="{}" ref="{}" role="{}"/>'.format(*member) for member in members]
        lines.append(element("relation", f'id="{number}"', children, tags))
    path = tmp_path_factory.mktemp("villages") / "villages.osm"
    path.write_text("\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *lines, "</osm>"]), "utf-8")
    return path
