"""Small fleets in each format, solutions for three customers, and tables of vehicles."""

import json

from fuzz.wrappers import SEPARATOR

SIDE = "side.json"

# The stops lie at the corners of a triangle with sides of 3, 4 and 5. The trips between the two customers are
# on the second kind of road, where the speed is always 1. On the others it falls from 1 to 1/2 at time 10.
_ZONES, _SPEEDS = [[0, 10], [10, 100]], [[1, 0.5], [1, 1]]
_POINTS, _WINDOWS = [[0, 0], [3, 0], [0, 4]], [[0, 100], [6, 8], [0, 50]]
LERA = {
    "instance_name": "triangle",
    "distances": [[0, 3, 4, 0], [0, 0, 5, 3], [0, 5, 0, 4], [0, 0, 0, 0]],
    "clusters": [[-1, 0, 0, -1], [0, -1, 1, 0], [0, 1, -1, 0], [-1, 0, 0, -1]],
    "cluster_count": 2,
    "cluster_speeds": _SPEEDS,
    "speed_zone_count": 2,
    "speed_zones": _ZONES,
    "digraph": {
        "vertex_count": 4,
        "arcs": [[0, 1, 1, 0], [0, 0, 1, 1], [0, 1, 0, 1], [0, 0, 0, 0]],
        "coordinates": [*_POINTS, _POINTS[0]],
    },
    "start_depot": 0,
    "end_depot": 3,
    "horizon": [0, 100],
    "time_windows": [*_WINDOWS, _WINDOWS[0]],
    "service_times": [0, 2, 1, 0],
    "capacity": 9,
    "demands": [0, 4, 5, 0],
    "vehicle_count": 2,
}
PROFILES = {
    "instance_name": "triangle",
    "num_customers": 2,
    "num_vehicles": 2,
    "vehicle_capacity": 9,
    "coordinates": _POINTS,
    "demands": [0, 4, 5],
    "service_times": [0, 2, 1],
    "time_windows": _WINDOWS,
    "depot": 0,
    "horizon": [0, 100],
    "td": {"model": "igp-profile", "time_periods": _ZONES, "speeds": _SPEEDS, "categories_path": SIDE},
}
CATEGORIES = {"format": "mamut-td-igp-categories", "num_customers": 2, "categories": ["000", "001", "010"]}
FUNCTIONS = PROFILES | {"td": {"model": "atf-ndcpwlf", "atf_path": SIDE}}
ARCS = {
    "format": "mamut-td-atf",
    "format_version": 1,
    "horizon": [0, 100],
    "arcs": [
        [0, 1, [0, 7, 10, 100], [3, 10, 16, 106]],
        [0, 2, [0, 6, 10, 100], [4, 10, 18, 108]],
        [1, 0, [0, 7, 10, 100], [3, 10, 16, 106]],
        [1, 2, [0, 100], [5, 105]],
        [2, 0, [0, 6, 10, 100], [4, 10, 18, 108]],
        [2, 1, [0, 100], [5, 105]],
    ],
}
TRIANGLES = {"lera": (LERA, {}), "profiles": (PROFILES, CATEGORIES), "functions": (FUNCTIONS, ARCS)}

INSTANCES = [SEPARATOR.join(json.dumps(each).encode() for each in pair) for pair in TRIANGLES.values()]
SOLUTIONS = [
    b'{"instance_name": "", "routes": [[3, 1], [2]], "cost": null}',
    b'{"instance_name": "a", "routes": [[1, 2, 3]], "metadata": {}, "objective_function": "Duration"}',
]

# The depot and three customers lie at the corners of a rectangle with sides of 3 and 4.
SOLOMON = """corners

VEHICLE
NUMBER     CAPACITY
  2         9

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0      0      0      0     90      0
    1      3      0      4      6      8      2
    2      3      4      5      0     50      1.5
    3      0      4      2     20     60      1
"""
LI_LIM = "2 9 1\n0 0 0 0 0 90 0 0 0\n1 3 0 4 6 8 2 0 2\n2 3 4 -4 0 50 1 1 0\n"
LI_LIM += "3 0 4 -6 20 60 1 4 0\n4 0 4 6 0 60 0 0 3\n"
_NODES = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 0 4\n"
_DEMANDS = "DEMAND_SECTION\n1 0\n2 4\n3 5\n4 2\n"
_WINDOWS_BY_NODE = "TIME_WINDOW_SECTION\n1 0 90\n2 6 18\n3 0 50\n4 20 60\n"
VRPTW = f"NAME: corners\nTYPE: VRPTW\nVEHICLES: 2\nCAPACITY: 9\nSERVICE_TIME: 2\n{_NODES}{_DEMANDS}"
VRPTW += f"{_WINDOWS_BY_NODE}DEPOT_SECTION\n1\n-1\nEOF\n"
MDVRPTW = f"TYPE: MDVRPTW\nVEHICLES: 2\nCAPACITY: 9\nVEHICLES_MAX_DURATION: 11\n{_NODES}{_WINDOWS_BY_NODE}"
MDVRPTW += "DEMAND_SECTION\n1 0\n2 0\n3 5\n4 2\nVEHICLES_DEPOT_SECTION\n1 1\n2 2\nDEPOT_SECTION\n1\n2\n"
SDVRPTW = f"TYPE: SDVRPTW\nVEHICLES: 2\n{_NODES}{_DEMANDS}{_WINDOWS_BY_NODE}CAPACITY_SECTION\n1 6\n2 9\n"
SDVRPTW += "SERVICE_TIME_SECTION\n1 0\n2 2\n3 1\n4 1\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 4\n2 3\n"
HFVRP = f"TYPE: HFVRP\nVEHICLES: 3\n{_NODES}{_DEMANDS}CAPACITY_SECTION\n1 5\n2 6\n3 11\n"
HFVRP += "VEHICLES_FIXED_COST_SECTION\n1 10\n2 20\n3 70\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 1\n2 2\n3 3\n"
EXPLICIT = "TYPE: HFVRP\nDIMENSION: 4\nCAPACITY: 9\nVEHICLES_MAX_DISTANCE: 11\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
EXPLICIT += f"EDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n3\n5 4\n4 5 3\n{_DEMANDS}"
TEXTS = [text.encode() for text in (SOLOMON, LI_LIM)]
VRPLIB = [text.encode() for text in (VRPTW, MDVRPTW, SDVRPTW, HFVRP, EXPLICIT)]
SOL = [b"Route #1: 3 1\nRoute #2:\nRoute #3: 2\nCost: 5\n", b"Authors : A, B\nRoute 1 : 1 2 3 \nCost 4.0\n"]

STOPS = b"name,lat,lon,deliver\nDepot,1,2,\nYard,1,2.01,\nA,1.01,2,4\nB,1.01,2.01,5\n"
VEHICLES = [
    b"name,count,capacity\nVan,2,9\n",
    b"name,start,end,shift,capacity,break,reload\n"
    b"Red,Depot,Yard,08:00-17:00,5,12:00..13:00=30min,10min\nBlue,Yard,open,09:00-12:00,9,,\n",
    b"Fahrzeug;Anzahl;Schichtbeginn;Schichtende;Nutzlast\nSprinter;3;08:30;16:00;7,5\n",
]


def instance_beside(side: str) -> bytes:
    return json.dumps(FUNCTIONS | {"td": {"model": "atf-ndcpwlf", "atf_path": side}}).encode()


PLAN_SHEETS = ["Schedule", "As planned", "Red", "Blue"]
_PLAN = b"\x1c".join(
    [
        b"vehicle,order,name,arrival,departure,row,status\nRed,0,A,,,0,\nRed,1,B,,,1,\nRed,2,C,,,2,\n"
        b"Red,3,A,,,0,\nBlue,0,A,,,0,not used\n,,D,,,3,left out: no room",
        b"vehicle,order,name,row\nRed,0,A,0\nRed,1,B,1\nRed,2,C,2\nRed,3,A,0\nBlue,0,A,0",
        b"Red\n#,Name,Arrive\n0,A,\n1,B,\n,,12:00\n2,C,\n3,A,",
        b"Blue\n#,Name,Arrive\n0,A,",
    ]
)
EDITS = [
    _PLAN,
    _PLAN.replace(b"Red,1,B,,", b"Blue,1,B,,").replace(b",,D", b"Red,1.5,D"),
    _PLAN.replace(b"\n2,C,", b"") + b"\n2,C,",
]
