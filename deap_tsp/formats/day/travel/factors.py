"""How much longer trips take: as a factor, as "+50 %", or as a level of congestion."""

import re
from typing import NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import ascii_digits, parse_number
from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.messages import shown

_LARGEST_FACTOR, _LARGEST_USUAL, _LEAST_USUAL = 50, 10, 0.7
_OF_LEVELS = re.compile("congest|slow|delay|extra|level|stau|verzog|retard|atraso|vertrag")
_OF_FACTORS = re.compile("fa[ck]?te?u?o?r|multipl|coeff|fattore")
_SAY_WHICH = "write a factor such as 1.5 under 'factor', or the time added, such as +50%"


class Amount(NamedTuple):
    text: str
    number: float
    is_percent: bool
    is_signed: bool


def parse_amount(cell: str, header: str) -> Amount:
    text = ascii_digits(cell).strip().lstrip("'").replace("％", "%")
    is_percent = "%" in header or "percent" in header.lower() or text.endswith("%")
    number = parse_number(re.sub(r"^([-+])\s+", r"\1", text.strip("xX×%").strip()))
    if text.startswith("+") and not is_percent:
        raise InputError(f"{shown(cell)} may be a factor or the time added; {_SAY_WHICH}")
    return Amount(cell.strip(), number, is_percent, text.startswith(("+", "-")) and is_percent)


def is_level(header: str) -> bool:
    """Whether it heads the time that is added."""
    key = parse_header(header).key
    return bool(_OF_LEVELS.search(key) and not _OF_FACTORS.search(key))


class Scale:
    """What one column's amounts mean. `doubt` says so where that is not plain."""

    def __init__(self, amounts: list[Amount], header: str) -> None:
        self.doubt, self._bare_percent = "", False
        is_factor, of_levels = bool(_OF_FACTORS.search(parse_header(header).key)), is_level(header)
        least, most = min(each.number for each in amounts), max(each.number for each in amounts)
        example = max(amounts, key=lambda each: each.number)
        if any(each.is_signed for each in amounts):
            self.adds = True
            is_plain = all(each.is_signed or not each.number for each in amounts) or of_levels
        elif all(each.is_percent or not each.number for each in amounts) and example.is_percent:
            # Nothing takes no time, so with a 0 they are levels; and levels hardly bottom out at 100 %.
            self.adds = least == 0 or (of_levels and least != 100) or (not is_factor and most < 100)
            is_plain = of_levels == self.adds and (least < 100 if self.adds else least >= 100 * _LEAST_USUAL)
        elif is_factor or any(each.is_percent for each in amounts):
            self.adds, is_plain = False, True
        else:
            self._bare_percent = most > _LARGEST_USUAL
            self.adds = (self._bare_percent and least != 100) or (most <= 1 and least < 0.5)
            is_plain = not (self.adds or self._bare_percent or (of_levels and most >= 3))
            if of_levels and not self.adds and least == 0:
                raise InputError(f"the scale of {shown(header)} is unknown; {_SAY_WHICH}")
        if not is_plain:
            meaning = f"trips {self._factor(example):g} times as long"
            self.doubt = (
                f"{shown(example.text)} under {shown(header)} is read as {meaning}; if not, {_SAY_WHICH}"
            )

    def _factor(self, amount: Amount) -> float:
        is_percent = amount.is_percent or self._bare_percent
        adds = self.adds and (is_percent or amount.number <= 1) and "x" not in amount.text.lower()
        return (amount.number + 100 * adds) / 100 if is_percent else amount.number + adds

    def factor(self, amount: Amount) -> float:
        if not 0 < (factor := self._factor(amount)) <= _LARGEST_FACTOR:
            expected = f"above 0 and at most at {_LARGEST_FACTOR}, such as 1.5 for trips half as long again"
            raise InputError(f"a factor lies {expected}, but this is {shown(amount.text)}")
        return factor
