"""
Text that a reader of polynomials could take in two ways.

Since `*` may be left out, nearly any run of letters and digits is some product: `0xff` is 0 times x, f and f, and
`alpha` has four variables. So before a text is parsed, each such place is settled by the rest of the text, or refused.
"""

from __future__ import annotations

import re
import reprlib

_PREFIXED_NUMBER = re.compile(r"(?<!\w)0(?:x[0-9a-f]+|o[0-7]+|b[01]+)", re.IGNORECASE)
_ZERO_TIMES_VARIABLE = re.compile(r"0x[1-9][0-9]*")
_NUMBERED_VARIABLE = re.compile(r"x_?([0-9]+)")
_BARE_COEFFICIENT = re.compile(r"(?<!\w)[0-9]+x[0-9]")  # As in 3x1.
_POWER_SIGNS = ("^", "**")

_LINE_BREAK_IN_TERM = re.compile(r"\w[ \t]*[\n\r\v\f\x1c-\x1e\x85\u2028\u2029]\s*\w")
_SHORT_NAMES = ("chi", "mu", "nu", "or", "pi", "xi")  # Words that would pass for products.


def unambiguous(string: str, m: int | None) -> str:
    """The text with its numbers in decimal, if it has only one meaning."""
    if found := _LINE_BREAK_IN_TERM.search(string):
        raise ValueError(
            f"Argument 'string' is ambiguous at {reprlib.repr(string[found.start() :])}: the line break could stand "
            "for a sum or a product. Write + or * beside it."
        )
    string = _in_decimal(string, m)
    _check_words(string)
    _check_cases(string)
    return string


def _in_decimal(string: str, m: int | None) -> str:
    numbers = _PREFIXED_NUMBER.findall(string)
    if not numbers or _are_zero_terms(string, numbers, m):
        return string
    return _PREFIXED_NUMBER.sub(lambda number: f"{int(number[0], 0)} ", string)


def _are_zero_terms(string: str, numbers: list[str], m: int | None) -> bool:
    """Whether the likes of `0x2` are 0 times x2, as a program writes that prints `3x1 + 0x2`, and not hexadecimal."""
    rest = _PREFIXED_NUMBER.sub(" ", string)
    has_letters = re.search("[A-Za-z]", _NUMBERED_VARIABLE.sub(" ", rest))  # They never mix with numbered variables.
    if has_letters or not all(map(_ZERO_TIMES_VARIABLE.fullmatch, numbers)):
        return False

    highest = max(int(number[2:]) for number in numbers)
    if m is not None and highest > m:
        return False
    if any(after.lstrip().startswith(_POWER_SIGNS) for after in _PREFIXED_NUMBER.split(string)[1:]):
        return True  # A number takes no power.
    most_variables = m or max(map(int, _NUMBERED_VARIABLE.findall(rest)), default=0) + len(numbers)
    if _BARE_COEFFICIENT.search(rest) and highest <= most_variables:
        return True
    first = numbers[0]
    raise ValueError(
        f"Argument 'string' is ambiguous at '{first}', which could be a hexadecimal number or 0 times {first[1:]}. "
        f"Write 0x0{first[2:]} or 0*{first[1:]}."
    )


def _check_words(string: str) -> None:
    """A run of letters is a product if it looks like one, or if the others show each of its letters as a variable."""
    runs = dict.fromkeys(re.findall("[A-Za-z]+", string))
    variables = set("".join(filter(_looks_like_product, runs)))
    for run in runs:
        if run.lower() in _SHORT_NAMES or not variables.issuperset(run):
            shown = run[:20]
            raise ValueError(
                f"Argument 'string' is ambiguous at '{shown}', which could be a name or a product. A variable is one "
                f"letter or one of x1, x2 and so on, and an element is an integer. For the product, write "
                f"{'*'.join(shown)}."
            )


def _looks_like_product(run: str) -> bool:
    """It does if it is short (`ya`), sorted (`axy`), of neighbouring letters (`cab`), or has no vowel (`xyzt`)."""
    letters = sorted(set(run.lower()))
    are_neighbours = ord(letters[-1]) - ord(letters[0]) < len(letters)
    has_vowel = not set(letters).isdisjoint("aeio")  # u is a usual variable.
    return len(run) <= 2 or list(run.lower()) == letters or are_neighbours or not has_vowel


def _check_cases(string: str) -> None:
    letters = set(re.findall("[A-Za-z]", _NUMBERED_VARIABLE.sub(" ", string)))
    if both := sorted(letter for letter in letters if letter.isupper() and letter.lower() in letters):
        raise ValueError(
            f"Argument 'string' is ambiguous, as {both[0]} and {both[0].lower()} could be one variable or two. Write "
            "them in one case, or use another letter."
        )
