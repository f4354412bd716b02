"""Requests to VROOM, and the real VROOM to judge our answers."""

import copy
import json

import numpy as np
import pytest

TIMESTAMP = 1_804_000_000  # 2027-03-02 15:06:40 UTC
TIMES = [[0, 600, 900], [660, 0, 300], [960, 360, 0]]


def small_request(vehicle=(), job=(), **more):
    """One vehicle and two jobs, with further keys for the vehicle, the first job and the request."""
    jobs = [{"id": 11, "location_index": 1, **dict(job)}, {"id": 12, "location_index": 2}]
    vehicles = [{"id": 1, "start_index": 0, "end_index": 0, **dict(vehicle)}]
    return {"vehicles": vehicles, "jobs": jobs, "matrices": {"car": {"durations": TIMES}}} | more


def saved(request, folder, name="request.json"):
    (path := folder / name).unlink(missing_ok=True)
    path.write_text(json.dumps(request))
    return path


def random_request(seed, tasks, vehicles=2, without=()):
    """Each kind of key is in about half of the requests."""
    rng = np.random.default_rng(seed)
    kinds = "loads skills priority setup windows shifts breaks costs limits speed profiles open priced dated"
    has = {kind for kind in kinds.split() if rng.random() < 0.5} - set(without)
    places, size = max(4, tasks * 3 // 4 + 2), int(rng.integers(1, 4)) * ("loads" in has)
    zero, share = TIMESTAMP * ("dated" in has), -(-tasks // vehicles)
    span = 3000 + 900 * share

    def some(kind, chance=0.6):
        return kind in has and rng.random() < chance

    def whole(least, most):
        return int(rng.integers(least, most + 1))

    def amounts(least, most):
        return [whole(least, most) for _ in range(size)]

    def window(first, last, length):
        return [opens := zero + whole(first, last), opens + whole(length // 4, length)]

    def task(number):
        given = {"id": number, "location_index": whole(0, places - 1), "service": whole(0, 4) * 60}
        given |= {"description": f"Tür {number}", "location": [2.25, 48.5]} if number % 3 == 0 else {}
        given |= {"setup": whole(1, 200)} if some("setup") else {}
        given |= (
            {"setup_per_type": {"van": 45}, "service_per_type": {"van": 30}} if some("setup", 0.2) else {}
        )
        if some("windows"):
            first, second = window(0, span // 2, span // 3), window(span * 5 // 6 + 1, span, span // 4)
            given["time_windows"] = [first, second][: whole(1, 2)]
        return given

    def shared():
        given = {"skills": [whole(1, 3)]} if some("skills", 0.4) else {}
        return given | ({"priority": whole(0, 100)} if some("priority") else {})

    def job(number):
        keys = [["delivery"], ["pickup"], ["delivery", "pickup"], ["amount"]][whole(0, 3)] if size else []
        return task(number) | shared() | {key: amounts(0, 5) for key in keys}

    def shipment(number):
        goods = {"amount": amounts(0, 5)} if size else {}
        return {"pickup": task(number), "delivery": task(number)} | shared() | goods

    def vehicle(number):
        ends = [["start_index"], ["end_index"]][whole(0, 1)] if some("open") else ["start_index", "end_index"]
        given = {"id": number, "type": "van", "description": f"Van {number}"}
        given |= {key: whole(0, 1) for key in ends} | ({"profile": "bike"} if some("profiles") else {})
        given |= {"capacity": amounts(2 * share, 4 * share)} if size else {}
        given |= {"skills": [1, whole(2, 3)]} if some("skills", 0.8) else {}
        given |= {"speed_factor": whole(50, 200) / 100} if some("speed") else {}
        if some("shifts"):
            given["time_window"] = [zero + whole(0, 600), zero + span + whole(0, span // 2)]
        if some("breaks"):
            ranges = [{"time_windows": [window(at, at + 300, 1500)]} for at in (700, 2200)]
            rests = [{"id": at, "service": whole(0, 3) * 60, "description": "Tea"} for at in range(2)]
            given["breaks"] = [rest | at for rest, at in zip(rests, ranges, strict=True)][: whole(1, 2)]
            given["breaks"][0] |= {"max_load": given["capacity"]} if size else {}
        is_priced = "priced" in has and "profile" not in given
        if some("costs"):
            rates = {} if is_priced else {"per_hour": whole(0, 5000), "per_km": whole(0, 200)}
            given["costs"] = {"fixed": whole(0, 900), "per_task_hour": 0} | rates
        limits = {"max_tasks": whole(share // 2, 2 * share), "max_travel_time": whole(span // 5, span // 2)}
        limits |= {} if is_priced else {"max_distance": whole(2 * span, 5 * span)}
        return given | {key: most for key, most in limits.items() if some("limits", 0.5)}

    points = rng.integers(0, 700, (places, 2))
    points[-1] = points[-2]  # two locations that are no time apart
    lengths = np.hypot(*(axis[:, None] - axis for axis in points.T))

    def matrix(scale):
        return (lengths * scale * rng.uniform(1, 1.2, lengths.shape)).round().astype(int).tolist()

    matrices = {
        name: {"durations": matrix(pace), "distances": matrix(10)} for name, pace in (("car", 1), ("bike", 2))
    }
    matrices["car"] |= {"costs": matrix(3)} if "priced" in has else {}
    pairs = whole(0, tasks // 3)
    return {
        "vehicles": [vehicle(number) for number in range(vehicles)],
        "jobs": [job(number) for number in range(1, tasks - 2 * pairs + 1)],
        "shipments": [shipment(number) for number in range(1, pairs + 1)],
        "matrices": matrices,
    }


def with_steps(request, answer, *, is_timed=False):
    """The request with the answer's routes, and perhaps the time at which each step begins.

    A break gets no time, since VROOM then refuses one at the end of a drive, even in its own routes.
    """
    planned, routes = copy.deepcopy(request), {route["vehicle"]: route["steps"] for route in answer["routes"]}
    for vehicle in (vehicle for vehicle in planned["vehicles"] if vehicle["id"] in routes):
        # Without a shift, VROOM's plan mode tries too short a span of time, even for its own routes.
        leaves = routes[vehicle["id"]][0]["arrival"]
        vehicle.setdefault("time_window", [leaves, leaves + 10**6])
        vehicle["steps"] = [
            {key: step[key] for key in ("type", "id") if key in step}
            | (
                {"service_at": step["arrival"] + step["waiting_time"]}
                if is_timed and step["type"] != "break"
                else {}
            )
            for step in routes[vehicle["id"]]
        ]
    return planned


def asked(request, folder, *, is_plan=False):
    """The answer of the real VROOM, with distances."""
    vroom = pytest.importorskip("vroom")
    problem = vroom.Input.from_json(saved(request, folder, "for-vroom.json"))
    solution = problem.check() if is_plan else problem.solve(exploration_level=5, nb_threads=1)
    solution._distances = True  # pyvroom notes this only for matrices that are set from Python
    return solution.to_dict()
