"""The markers in setup.cfg, which keep pip from compiling LLVM or OSRM where they have no wheel."""

from configparser import ConfigParser

import pytest
from packaging.requirements import Requirement

from tests.launch import ROOT

SETUP = ConfigParser(interpolation=None)
SETUP.read(ROOT / "setup.cfg", encoding="utf-8")


def asked_for(lines, environment):
    listed = [Requirement(line) for line in lines.splitlines() if line]
    return [each for each in listed if not each.marker or each.marker.evaluate(environment)]


@pytest.mark.parametrize(
    ("system", "machine", "version", "has_new_numba", "has_osrm"),
    [
        ("linux", "x86_64", "#1 SMP Debian 6.1.0-13", True, True),
        ("linux", "aarch64", "#1 SMP Debian 6.1.0-13", True, True),
        ("linux", "ppc64le", "#1 SMP Debian 6.1.0-13", True, False),
        ("darwin", "x86_64", "Darwin Kernel Version 24.1.0: ", False, False),
        ("darwin", "arm64", "Darwin Kernel Version 23.6.0: ", True, False),
        ("darwin", "arm64", "Darwin Kernel Version 24.1.0: ", True, True),
        ("win32", "AMD64", "10.0.22631", True, False),
    ],
)
@pytest.mark.parametrize("python", ["3.11", "3.12"])
def test_what_a_platform_asks_for(system, machine, version, has_new_numba, has_osrm, python):
    platform = {"sys_platform": system, "platform_machine": machine, "platform_version": version}
    platform["python_version"] = python
    numbas = [
        each for each in asked_for(SETUP["options"]["install_requires"], platform) if each.name == "numba"
    ]
    allowed = [all(release in each.specifier for each in numbas) for release in ("0.62.1", "0.63", "1.0")]
    assert allowed == [True, has_new_numba, has_new_numba]
    roads = {each.name for each in asked_for(SETUP["options.extras_require"]["roads"], platform)}
    assert roads == ({"osmium", "osrm-bindings"} if has_osrm and python != "3.11" else set())
