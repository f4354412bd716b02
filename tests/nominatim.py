"""A real Nominatim on loopback, with a PostgreSQL of its own that has no port."""

import contextlib
import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.road_samples import free_port, serving


@contextlib.contextmanager
def nominatim(extract):
    if not (program := os.environ.get("DEAP_TSP_TEST_NOMINATIM")):
        (pytest.fail if os.environ.get("DEAP_TSP_TEST_ROADS") else pytest.skip)("run .ci/nominatim first")
    programs = max(Path("/usr/lib/postgresql").glob("*/bin/initdb")).parent
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).chmod(0o777)

        def run(*command, **options):
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300, **options)
            assert not done.returncode, done.stdout + done.stderr

        owner = {"user": "postgres"} if os.geteuid() == 0 else {}  # it refuses to run as root
        run(
            programs / "initdb",
            "-D",
            "db",
            "-U",
            "postgres",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-sync",
            **owner,
        )
        settings = f"-k {folder} -c listen_addresses= -c fsync=off -c jit=off"
        run(programs / "pg_ctl", "-D", "db", "-l", "db.log", "-o", settings, "-w", "start", **owner)
        try:
            database = f"NOMINATIM_DATABASE_DSN=pgsql:dbname=nominatim;host={folder};user=postgres"
            (folder / ".env").write_text(f"{database}\nNOMINATIM_DATABASE_WEBUSER=postgres\n")
            run(program, "import", "--osm-file", extract, "--offline", "--no-partitions", "--no-updates")
            port = free_port()
            with serving([program, "serve", "--server", f"127.0.0.1:{port}"], port, folder) as url:
                yield url
        finally:
            run(programs / "pg_ctl", "-D", "db", "-m", "immediate", "stop", **owner)
