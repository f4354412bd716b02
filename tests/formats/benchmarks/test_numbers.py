import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_tsp import InputError
from deap_tsp.formats.benchmarks.numbers import parse_numbers


@given(
    st.lists(st.integers(-(10**15), 10**15) | st.floats(-1e15, 1e15)) | st.lists(st.integers(0, 10**15)),
    st.sampled_from([" ", "\t", "\n\n", " \n ", "\xa0"]),
)
def test_numbers_come_back_exactly(numbers, space):
    assert parse_numbers(space + space.join(map(str, numbers))).tolist() == numbers


@pytest.mark.parametrize("word", ["x", "-", "1-2", "1.2.3", "1e", "nan", "inf", "1_000", "1,5", "٣"])
def test_a_word_that_is_no_number_is_named_with_its_line(word):
    with pytest.raises(InputError, match=f"line 6: '{word}' is not a number"):
        parse_numbers(f"1 2\n3 {word} 4", first_line=5)


def test_long_text_keeps_its_numbers_and_line_count():
    text = "0.12345\n" * 130_000
    assert parse_numbers(" " * 3 + text).tolist() == [0.12345] * 130_000
    with pytest.raises(InputError, match="line 130001"):
        parse_numbers(text + "x")


@pytest.mark.parametrize("word", ["9" * 30, "9007199254740993", "1e999", "-1e999"])
def test_a_number_that_would_change_is_refused(word):
    with pytest.raises(InputError, match="too large"):
        parse_numbers(word)
