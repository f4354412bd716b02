"""The one way in which the package talks to a server."""

from collections.abc import Collection
from typing import Any

import deap_tsp

_LONGEST_PAUSE_SECONDS = 60


def retrying_session(
    retries: int, passing_faults: Collection[int], read_retries: int | None = None, least_pause: float = 0
) -> Any:
    """A session of requests that asks again after these statuses, and waits as long as a server says."""
    import requests  # slow to import

    class Retry(requests.adapters.Retry):
        def get_backoff_time(self) -> float:
            return max(super().get_backoff_time(), least_pause)  # the first would be 0

    retry = Retry(
        total=retries,
        connect=1,  # a machine that is offline should say so soon
        other=1,  # as should one that meets a bad certificate
        read=read_retries,
        allowed_methods=None,  # none of our requests changes anything
        status_forcelist=passing_faults,
        backoff_factor=0.5,
        retry_after_max=_LONGEST_PAUSE_SECONDS,
        raise_on_status=False,
    )
    session = requests.Session()
    session.headers["User-Agent"] = f"deap-tsp/{deap_tsp.__version__}"
    for scheme in ("http://", "https://"):
        session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=retry))
    return session
