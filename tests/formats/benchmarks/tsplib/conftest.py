import pytest

from deap_tsp import read_tsplib


@pytest.fixture
def read(tmp_path):
    def read_from_text(text):
        (tmp_path / "case.tsp").write_text(text, encoding="utf-8")
        return read_tsplib(tmp_path / "case.tsp")

    return read_from_text
