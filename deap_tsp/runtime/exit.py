"""Ending the process where an orderly exit would hang, crash or print noise."""

import contextlib
import os
import sys
from typing import NoReturn


def exit_now(status: int) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)
