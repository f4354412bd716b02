"""Requests to VROOM with every key, with matrices and without, and an answer to one."""

import json

from tests.vroom_samples import random_request, small_request

_ON_THE_MAP = {
    "vehicles": [{"id": 1, "start": [4.8, 45.7], "steps": [{"type": "start"}, {"type": "job", "id": 2}]}],
    "jobs": [{"id": 2, "location": [4.81, 45.71], "setup": 5, "time_windows": [[900, 1800]]}],
    "options": {"g": False},
}
_ROUTE = {"vehicle": 1, "steps": [{"type": "start"}, {"type": "job", "id": 12}, {"type": "end"}]}

ANSWERED = json.dumps(small_request()).encode()
REQUESTS = [ANSWERED, *(json.dumps(random_request(seed, 3)).encode() for seed in range(8))]
ON_THE_MAP = [json.dumps(_ON_THE_MAP).encode()]
ANSWERS = [json.dumps({"code": 0, "routes": [_ROUTE]}).encode()]
