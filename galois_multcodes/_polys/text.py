"""Polynomials as text. A coefficient is written as galois's integer for it, and the variables are x1, x2 and so on."""

from __future__ import annotations

import re
import reprlib
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import show
from .ambiguities import unambiguous
from .terms import LARGEST_DEGREE, Terms, check_terms, collect

LONGEST_DISPLAY = 50  # In terms. Of a longer polynomial, a display has only the two ends.
_END_OF_DISPLAY = 8  # The terms at each end.


class Style(NamedTuple):
    """How to write a variable from its number, a power from a variable and an exponent, a product, and a gap."""

    variable: str
    power: str
    times: str
    gap: str


PLAIN = Style(variable="x{}", power="{}^{}", times="*", gap="...")
LATEX = Style(variable="x_{{{}}}", power="{}^{{{}}}", times=" ", gap=r"\cdots")


def write(field: Arithmetic, terms: Terms, style: Style, *, is_display: bool = False) -> str:
    """The terms from the highest degree down. A display is cut short."""
    order = np.argsort(-terms.exponents.sum(axis=1), kind="stable")
    if is_display and terms.size > LONGEST_DISPLAY:
        first = _write_terms(field, terms.select(order[:_END_OF_DISPLAY]), style)
        last = _write_terms(field, terms.select(order[-_END_OF_DISPLAY:]), style)
        return f"{first} + {style.gap} + {last}"
    return _write_terms(field, terms.select(order), style) or "0"


def _write_terms(field: Arithmetic, terms: Terms, style: Style) -> str:
    pairs = zip(terms.exponents.tolist(), field.integers(terms.coefficients).tolist(), strict=True)
    return " + ".join(_write_term(exponents, coefficient, style) for exponents, coefficient in pairs)


def _write_term(exponents: list[int], coefficient: int, style: Style) -> str:
    factors = [] if coefficient == 1 and any(exponents) else [str(coefficient)]
    for number, exponent in enumerate(exponents, 1):
        if exponent:
            variable = style.variable.format(number)
            factors.append(variable if exponent == 1 else style.power.format(variable, exponent))
    return style.times.join(factors)


# Parsing

_SIGN = re.compile(r"\s*([+-])?\s*")
_COEFFICIENT = re.compile(r"([0-9]+)\s*")
_POWER = re.compile(r"(?P<times>\*\s*)?(?P<name>x_?[0-9]+|[A-Za-z])\s*(?:(?:\^|\*\*)\s*(?P<exponent>[0-9]+)\s*)?")


class _Term(NamedTuple):
    is_negative: bool
    coefficient: int
    powers: list[tuple[str, int]]  # The name of a variable, and its exponent.


def parse(field: Arithmetic, string: str, m: int | None) -> Terms:
    """The polynomial of a sum of terms, as `MultiPoly.Str` describes it."""
    found = _read_terms(unambiguous(string, m))
    axis_of, m = _number_variables({name for term in found for name, _ in term.powers}, m)
    check_terms(len(found), m)

    exponents = np.zeros((len(found), m), dtype=np.int64)
    for row, term in enumerate(found):
        if term.coefficient >= field.q:
            rule = f"elements of the field, from 0 to {show(field.q - 1)}"
            raise ValueError(f"Argument 'string' must have coefficients that are {rule}, not {show(term.coefficient)}.")
        degree = sum(exponent for _, exponent in term.powers)
        if degree > LARGEST_DEGREE:
            raise ValueError(f"Argument 'string' must have a degree below 2^62, not {show(degree)}.")
        for name, exponent in term.powers:
            exponents[row, axis_of[name]] += exponent

    unsigned = field.array(np.array([term.coefficient for term in found], dtype=object))
    coefficients = np.where([term.is_negative for term in found], field.negative(unsigned), unsigned)
    return collect(field, Terms(exponents, coefficients))


def _read_terms(string: str) -> list[_Term]:
    terms: list[_Term] = []
    place = 0
    while place < len(string) or not terms:
        sign = _SIGN.match(string, place)
        assert sign is not None  # The pattern takes an empty string too.
        start = sign.end()
        coefficient = _COEFFICIENT.match(string, start)
        place = coefficient.end() if coefficient else start

        powers = []
        while (power := _POWER.match(string, place)) and not (power["times"] and place == start):
            powers.append((power["name"], int(power["exponent"] or 1)))
            place = power.end()

        is_followed_by_a_term = string[place : place + 1] in ("", "+", "-")
        if place == start or not is_followed_by_a_term:
            rest = reprlib.repr(string[place:]) if string[place:] else "its end"
            raise ValueError(
                f"Argument 'string' must be a sum of terms such as '3*x1^2*x2', but cannot be read at {rest}."
            )
        terms.append(_Term(sign[1] == "-", int(coefficient[1]) if coefficient else 1, powers))
    return terms


def _number_variables(names: set[str], m: int | None) -> tuple[dict[str, int], int]:
    """The axis of each name, and the number of variables."""
    letters = sorted(name for name in names if len(name) == 1)
    if letters:
        if len(letters) < len(names):
            raise ValueError(f"Argument 'string' must not mix numbered variables with letters such as {letters[0]}.")
        if m not in (None, len(letters)):
            raise ValueError(
                f"Argument 'm' must be the number of letters in argument 'string', {len(letters)}, not {m}. To leave "
                "a variable out, call the others x1, x2 and so on."
            )
        return {letter: axis for axis, letter in enumerate(letters)}, len(letters)

    axis_of = {name: int(name.lstrip("x_")) - 1 for name in names}
    m = m or max([1, *(axis + 1 for axis in axis_of.values())])
    for name, axis in axis_of.items():
        if not 0 <= axis < m:
            raise ValueError(f"Argument 'string' must have only the variables x1 to x{m}, not {name}.")
    return axis_of, m
