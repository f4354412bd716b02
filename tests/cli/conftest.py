import sys
from types import SimpleNamespace

import pytest

from deap_tsp.cli.main import main
from tests.launch import ROOT


@pytest.fixture
def command(monkeypatch, capsys):
    """Run ``deap-tsp`` in this process, in the folder of the dispatcher's cases."""

    def run(line, *more, folder=ROOT / "tests" / "cases"):
        monkeypatch.chdir(folder)
        monkeypatch.setattr(sys, "argv", ["deap-tsp", *line.split(), *map(str, more)])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code, out=printed.out, err=printed.err)

    return run
