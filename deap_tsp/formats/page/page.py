"""Puts the page together. Its policy lets no script run but our own, and no request go out but for tiles."""

import base64
import hashlib
import re
from datetime import date
from importlib import resources
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from deap_tsp.formats.page.drawing import drawing_of
from deap_tsp.formats.page.entries import change_entries, entries_of
from deap_tsp.formats.page.heading import Clock, Figure, hours_of, loads_of, totals_of
from deap_tsp.formats.page.navigation import stretches
from deap_tsp.formats.plan.clock_text import counted, date_text, short_time
from deap_tsp.formats.plan.fleet import look_of, vehicle_label
from deap_tsp.formats.plan.later.news import news_of
from deap_tsp.formats.plan.lines import absent_lines, lines_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import one_line

_LIST_SCRIPTS = ("list.js", "ticks.js")
_MAP_SCRIPTS = ("canvas.js", "streets.js", "route.js", "markers.js", "map.js", "labels.js", "paper.js")


def as_page(plan: Plan, tiles: str | None) -> str:
    """For several vehicles it is the dispatcher's, and for one the driver's."""
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    scripts, styles = _leaflet() if plan.has_map else ([], [])
    own = [*_LIST_SCRIPTS, *(_MAP_SCRIPTS if plan.has_map else ())]
    scripts.append('"use strict";\n' + "".join(map(_asset, own)))
    return templates.get_template("page.html").render(
        **_lists(plan),
        **_map(plan, tiles),
        styles=[*styles, *map(_asset, ("page.css", "phone.css", "paper.css"))],
        scripts=scripts,
        script_hashes=[base64.b64encode(hashlib.sha256(each.encode()).digest()).decode() for each in scripts],
    )


def _lists(plan: Plan) -> dict[str, Any]:
    is_fleet, clock = len(plan.routes) > 1, Clock(plan)
    routes = [_route(route, clock) for route in plan.driven]
    day = plan.date or f"planned on {date_text(date.today())}"
    if plan.earlier and plan.earlier.now is not None:
        day += f", from {short_time(plan.earlier.now, plan.unit)}"
    title = routes[0]["name"] if plan.names_vehicles and not is_fleet else one_line(plan.name) or "Route"
    idle = [_name(route) for route in plan.routes if route.is_idle]
    return {
        "title": title,
        "day": day,
        "is_fleet": is_fleet,
        "idle": idle,
        "totals": [Figure(counted(len(plan.routes) - len(idle), "vehicle"))] * is_fleet + totals_of(plan),
        "ticks": clock.ticks(),
        "routes": routes,
        "faults": list(map(one_line, plan.faults)),
        "notes": list(map(one_line, plan.remarks)),
        "absent": entries_of(plan, absent_lines(plan), None),
        "unplanned": {one_line(why): list(map(one_line, names)) for why, names in plan.unplanned.items()},
        "news": list(map(one_line, news_of(plan))),
        "changes": change_entries(plan),
        # The day is part of it, so that the same round on the next day begins with no ticks.
        "fingerprint": hashlib.sha256(ascii((title, day, routes)).encode()).hexdigest()[:24],
    }


def _name(route: Plan) -> str:
    return one_line(vehicle_label(route.vehicle) if route.names_vehicles else route.name) or "Route"


def _route(route: Plan, clock: Clock) -> dict[str, Any]:
    profile = route.roads.profile if route.roads else route.equipment.profile or "car"
    return {
        "name": _name(route),
        "is_idle": route.is_idle,
        "look": look_of(route),
        "hours": hours_of(route),
        "loads": loads_of(route),
        "totals": totals_of(route),
        "bars": clock.bars(route),
        "entries": entries_of(route, lines_of(route), profile if route.has_map else None),
        "done": [
            (short_time(row.begin, route.unit), one_line(row.name))
            for row in route.past[:-1]
            if row.row < 0 or row.stop not in route.depots
        ],
        "stretches": stretches(route.rows, profile) if route.has_map else [],
    }


def _map(plan: Plan, tiles: str | None) -> dict[str, Any]:
    server, roads = urlsplit(tiles or ""), plan.driven[0].roads
    return {
        "drawing": drawing_of(plan) | {"tiles": tiles} if plan.has_map else None,
        "engine": roads.engine if roads else "",
        "is_on_roads": all(route.shapes is not None for route in plan.driven),
        "tile_host": (server.hostname or "").removeprefix("{s}."),
        "tile_origin": tiles and f"{server.scheme}://{server.netloc.replace('{s}', '*')}",
    }


def _asset(name: str) -> str:
    return (resources.files("deap_tsp.formats.page") / "assets" / name).read_text(encoding="utf-8")


def _leaflet() -> tuple[list[str], list[str]]:
    """The scripts and the style of Leaflet and its plug-in, without what would point to other files."""
    from xstatic.pkg import leaflet, leaflet_markercluster

    def read(package: Any, name: str) -> str:
        text = Path(package.BASE_DIR, name).read_text(encoding="utf-8")
        return re.sub(r"url\(images/[^)]*\)", "none", re.sub(r"//# sourceMappingURL=.*", "", text))

    scripts = [read(leaflet, "leaflet.js"), read(leaflet_markercluster, "leaflet.markercluster.js")]
    return scripts, [read(leaflet, "leaflet.css")]
