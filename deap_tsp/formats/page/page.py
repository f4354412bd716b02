"""Puts the page together. Its policy lets no script run but our own, and no request go out but for tiles."""

import base64
import hashlib
import re
from importlib import resources
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np

from deap_tsp.formats.page.drawing import drawing_of
from deap_tsp.formats.page.lines import schedule_lines, short_amount
from deap_tsp.formats.page.navigation import stretches
from deap_tsp.formats.plan.clock_text import counted, money_text
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import one_line
from deap_tsp.messages import distance_text
from deap_tsp.roads.geodesy import metres_apart

_SCRIPTS = ("canvas.js", "streets.js", "route.js", "markers.js", "page.js")


def as_page(plan: Plan, tiles: str | None) -> str:
    import jinja2

    roads, points = plan.roads, np.asarray(plan.problem.coordinates)[:, :2]
    profile = roads.profile if roads else plan.equipment.profile or "car"
    gaps = metres_apart(points, roads.snapped if roads else points).tolist()
    leaflet_script, leaflet_style = _leaflet()
    scripts = [leaflet_script, '"use strict";\n' + "".join(map(_own, _SCRIPTS))]
    tile_server = urlsplit(tiles or "")
    templates = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return templates.from_string(_own("page.html")).render(
        title=one_line(plan.name) or "Route",
        totals=_totals(plan),
        faults=list(map(one_line, plan.faults)),
        notes=list(map(one_line, plan.problem.notes)),
        lines=schedule_lines(plan, profile, gaps),
        stretches=stretches(plan.rows, profile),
        engine=roads.engine if roads else "",
        is_on_roads=plan.shapes is not None,
        tile_host=(tile_server.hostname or "").removeprefix("{s}."),
        tile_origin=tiles and f"{tile_server.scheme}://{tile_server.netloc.replace('{s}', '*')}",
        drawing=drawing_of(plan) | {"tiles": tiles},
        styles=[leaflet_style, _own("page.css")],
        scripts=scripts,
        script_hashes=[base64.b64encode(hashlib.sha256(each.encode()).digest()).decode() for each in scripts],
    )


def _totals(plan: Plan) -> list[str]:
    schedule = plan.schedule
    figures = {"max_stops": counted(len(plan.served), "stop")}
    if not schedule.missing_roads:
        figures["max_hours"] = f"{short_amount(schedule.cost, plan.unit)} in all"
        figures["max_driving_hours"] = f"{short_amount(schedule.driving, plan.unit)} on the road"
    if schedule.distance is not None:
        figures["max_km"] = distance_text(schedule.distance)
    for limit, use in plan.limits.items():
        if limit in figures:
            figures[limit] += f" (at most {plan.use_text(limit, use.most)})"
    if plan.absent:
        figures["max_stops"] += f", {len(plan.absent):,} left out"
    return [*figures.values(), *[f"expense {money_text(schedule.expense)}"] * plan.has_costs]


def _own(name: str) -> str:
    return (resources.files("deap_tsp.formats.page") / name).read_text(encoding="utf-8")


def _leaflet() -> tuple[str, str]:
    """Its script and its style, without what would point to other files."""
    from xstatic.pkg import leaflet

    script, style = (
        Path(leaflet.BASE_DIR, f"leaflet.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")
    )
    return re.sub(r"//# sourceMappingURL=.*", "", script), re.sub(r"url\(images/[^)]*\)", "none", style)
