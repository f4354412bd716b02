"""A morning on a straight road, whose times can be worked out by hand.

Places are ten minutes and 5 km apart, and each stop takes five minutes. Both vans leave at 08:00:

    Red   Alder 08:10, Birch 08:25, Cedar 08:40, Damson 08:55, and back at 09:40
    Blue  Elm 08:10, Fir 08:25, and back at 08:50
"""

from deap_tsp import read_day, read_order, write_plan

PLACES = {"Depot": 0, "Alder": 1, "Birch": 2, "Cedar": 3, "Damson": 4, "Elm": -1, "Fir": -2, "Gorse": -3}
HEADER = "name,lat,lon,service_min,deliver,collect,window,phone\n"
STOPS = f"""{HEADER}Depot,45.70,4.8,,,,,
Alder,45.71,4.8,5,1,2,,079 111 11 11
Birch,45.72,4.8,5,2,,,079 222 22 22
Cedar,45.73,4.8,5,3,,,079 333 33 33
Damson,45.74,4.8,5,4,,,079 444 44 44
Elm,45.69,4.8,5,1,,,
Fir,45.68,4.8,5,2,,,
"""
GORSE = "Gorse,45.67,4.8,5,3,,,079 777 77 77\n"
VANS = "name,shift,capacity,reload\nRed,08:00-18:00,12,5min\nBlue,08:00-18:00,12,5min\n"
ORDER = "vehicle,name\nRed,Alder\nRed,Birch\nRed,Cedar\nRed,Damson\nBlue,Elm\nBlue,Fir\n"


def without(text, *names):
    return "".join(line for line in text.splitlines(keepends=True) if line.split(",")[0] not in names)


def clock(text):
    return 3600 * int(text[:2]) + 60 * int(text[3:])


class StraightRoad:
    def __init__(self, folder):
        self.folder = folder

    def save(self, stops=STOPS, vans=VANS, order=ORDER):
        listed = {line.split(",")[0] for line in stops.splitlines()}
        places = {name: at for name, at in PLACES.items() if name in listed}
        travel = "from,to,minutes,km\n" + "".join(
            f"{one},{other},{10 * abs(a - b)},{5 * abs(a - b)}\n"
            for one, a in places.items()
            for other, b in places.items()
            if a != b
        )
        for name, text in {"stops": stops, "vans": vans, "order": order, "travel": travel}.items():
            (self.folder / f"{name}.csv").write_text(text or "", encoding="utf-8")

    def day(self, stops=STOPS, vans=VANS, order=ORDER, **options):
        self.save(stops, vans, order)
        fleet = {"vehicles": self.folder / "vans.csv"} if vans else {"start": "08:00"}
        return read_day(self.folder / "stops.csv", self.folder / "travel.csv", **fleet | options)

    def morning(self, extension="json", **given):
        day, path = self.day(**given), self.folder / f"morning.{extension}"
        write_plan(path, day, read_order(self.folder / "order.csv", day))
        return path


def calls(day, tour):
    """By vehicle, each visit's name and minute of arrival."""
    schedule = day.schedule(tour)
    return {
        route.vehicle: [
            f"{day.names[visit.stop]} {round(visit.arrival) // 3600:02}:{round(visit.arrival) // 60 % 60:02}"
            for visit in route.visits
        ]
        for route in getattr(schedule, "routes", [schedule])
    }
