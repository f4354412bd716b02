from contextlib import nullcontext

import pytest

from deap_tsp.messages import column_option, naming_options


@pytest.mark.parametrize("wording", [nullcontext, naming_options])
@pytest.mark.parametrize("letter", ["w", "é w", "\x01"])
def test_advice_does_not_repeat_a_long_header_whole(wording, letter):
    with wording():
        advice = column_option(name=letter * 900)
    assert "..." in advice and len(advice) < 400


def test_advice_gives_an_ordinary_header_whole():
    header = "Name of the customer, as it stands on the delivery note"
    assert column_option(name=header) == f"columns={{'name': '{header}'}}"
    with naming_options():
        assert column_option(name=header) == f"--column 'name={header}'"
