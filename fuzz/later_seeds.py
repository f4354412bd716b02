"""Earlier plans of one small day: of the morning, and one that was made at 08:15."""

import json

_STOPS = b"""name,lat,lon,service_min,window,deliver,collect,fetch_at
Depot,45.70,4.8,,,,,
A,45.72,4.8,5,,2,1,
B,45.74,4.8,5,08:00-12:00,3,,
C,45.68,4.8,5,,1,,A
D,45.66,4.8,5,,2,,
"""
_VANS = b"name,shift,capacity,reload,break\nRed,8-18,9,5min,08:30..09:30=10min\nBlue,8-18,9,5min,\n"
DAY = {"day.csv": _STOPS, "vans.csv": _VANS}

_MORNING = b"""vehicle,order,name,arrival,service,departure,row,load,break_begin,break_end,status,distance_km
Red,0,Depot,08:00:00,0:00:00,08:00:00,0,6,,,,0
Red,1,A,08:10:00,0:05:00,08:15:00,1,6,,,,2.2
Red,2,B,08:25:00,0:05:00,08:40:00,2,3,08:30:00,08:40:00,,2.2
Red,3,Gone,08:45:00,0:05:00,08:50:00,5,2,,,,1
Red,4,C,09:00:00,0:05:00,09:05:00,3,1,,,,6.7
Red,5,Depot,09:15:00,0:00:00,09:15:00,0,0,,,,2.2
Blue,0,Depot,08:00:00,0:00:00,08:00:00,0,0,,,not used,0
,,D,,,,4,,,,left out: others came first,
"""
_LATER = b"""vehicle,order,name,arrival,service,departure,row,load,status,goods_on,plan_date
Red,,Depot,08:00:00,0:00:00,08:00:00,0,5,done,,Tuesday 2 March 2027
Red,,A,08:10:00,0:05:00,08:15:00,1,5,done,,
Red,0,A,08:15:00,0:00:00,08:15:00,1,5,,,
Red,1,Depot,08:25:00,0:05:00,08:30:00,0,6,reload,,
Red,2,D,08:50:00,0:05:00,08:55:00,4,4,,,
Red,3,C,09:05:00,0:05:00,09:10:00,3,3,,Red,
Red,4,Depot,09:20:00,0:00:00,09:20:00,0,0,,,
,,B,,,,2,,left out: others came first,Red,
"""
_KEYS = ("vehicle", "order", "row", "name", "arrival", "service", "departure", "load")
_VISITS = [
    dict(zip(_KEYS, visit, strict=True))
    for visit in [
        ("Red", 0, 0, "Depot", 28800, 0, 28800, 3),
        ("Red", 1, 2, "B", 30000, 300, 31200, 0),
        ("Red", 2, 0, "Depot", 32400, 0, 32400, 0),
    ]
]
_BREAK = {"order": 1, "on_arrival": False, "begin": 30600, "end": 31200}
_RECORD = {"makespan": 3600, "date": "2027-03-02", "left_out": [{"row": 4, "name": "D", "columns": {}}]}
_RECORD |= {"routes": [{"breaks": [_BREAK], "done": [], "stops": _VISITS}]}
_FEATURES = [{"type": "Feature", "geometry": None, "properties": visit} for visit in _VISITS]
PLANS = [
    _MORNING,
    _LATER,
    json.dumps(_RECORD).encode(),
    json.dumps({"type": "FeatureCollection", "features": _FEATURES}).encode(),
]
