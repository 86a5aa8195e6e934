"""The arguments of the methods that find distances, and what a core knows before any search."""

from __future__ import annotations

import math
import numbers
import reprlib
import time
from concurrent.futures import Executor
from typing import Any

import galois
import numpy as np

from .._base import Array, count_true, nonzero, show
from .._cores.core import Core
from .._cores.systematic import SystematicForm, form_of_core, form_of_rows
from .._field_arrays import as_generator, check_same_field, wrap
from .._field_arrays.containers import shape_of
from .._weights.bracket import tests_outside
from .._weights.distance import DistanceBounds, Question, search
from .._weights.tasks import weight_of
from .._weights.unstructured import Unstructured, unstructured_within
from .batches import CodeLike
from .galois_codes import words_of
from .matrices import read_matrix

_SAMPLE_ROWS = 64
_SAMPLE_SYMBOLS = 1 << 26


def minimum_distance(code: CodeLike, outside: Any, executor: Any) -> int:
    core = code._core
    _check_executor(executor)
    lower, is_exact = _proved(core)
    if outside is None and (is_exact or weight_of(_lightest_of_sample(core)) == lower):
        return lower
    return search(_question(code, outside, lower, needs_word=False), executor, np.random.default_rng(0)).lower


def distance_bounds(code: CodeLike, outside: Any, seconds: Any, seed: Any, executor: Any) -> DistanceBounds:
    deadline = time.monotonic() + _check_seconds(seconds)
    random = as_generator(seed)
    _check_executor(executor)
    lower, _ = _proved(code._core)
    word = _lightest_of_sample(code._core) if outside is None else None
    if word is None or weight_of(word) > lower:
        bracket = search(_question(code, outside, lower, needs_word=True), executor, random, deadline)
        lower = bracket.lower
        word = bracket.word if word is None else min(bracket.word, word, key=weight_of)
    return DistanceBounds(lower, weight_of(word), wrap(code._field, word.copy()))


def show_parameters(core: Core) -> str:
    """For a `repr`, which must not wait for a search."""
    sizes = f"{show(core.n)}, {show(core.k)}"
    if not all(part.has_instant_d() for part in unstructured_within(core)):
        return sizes
    is_bound = isinstance(core, Unstructured) and core.given_distance is None and core.known_distance() is None
    return f"{sizes}, {'>=' if is_bound else ''}{show(core.d)}"


def _proved(core: Core) -> tuple[int, bool]:
    """A lower bound that needs no search and owes nothing to a given `d`, and whether it is the distance."""
    if isinstance(core, Unstructured) and core.bounds:
        return core.bounds[0], core.bounds[0] == core.bounds[1]
    if unstructured_within(core):
        return 1, False
    known = core.known_distance()
    return known or core.d, known is not None


def _lightest_of_sample(core: Core) -> Array:
    """Some rows of the generator often show that `d` is exact, even where the whole matrix would be too large."""
    count = min(core.k, _SAMPLE_ROWS, _SAMPLE_SYMBOLS // core.n + 1)
    ordinals = np.unique(np.linspace(0, core.k - 1, count).astype(np.int64))
    rows = core.rows(core.encode, core.k, ordinals=ordinals)
    return rows[count_true(nonzero(rows)).argmin()]


def _question(code: CodeLike, outside: Any, lower: int, needs_word: bool) -> Question:
    core = code._core
    span = None if outside is None else _read_span(code, outside)
    form = _form(core)
    tests = None if span is None else tests_outside(form, span)
    if tests is not None and not tests.size:
        raise ValueError("Argument 'outside' must leave out some codeword, but its span holds the whole code.")
    return Question(form, tests, lower, core.given_checks if isinstance(core, Unstructured) else None, needs_word)


def _form(core: Core) -> SystematicForm:
    return core.form if isinstance(core, Unstructured) else form_of_core(core)


def _read_span(code: CodeLike, outside: Any) -> SystematicForm:
    n = code._core.n
    is_theirs = isinstance(outside, (galois.ReedSolomon, galois.BCH))
    if is_theirs or isinstance(getattr(outside, "_core", None), Core):
        check_same_field("outside", outside.field, code._field)
        if outside.n != n:
            raise ValueError(f"Argument 'outside' must have this code's length {show(n)}, not {show(outside.n)}.")
        return _form(words_of(outside) if is_theirs else outside._core)
    shape = shape_of(outside)
    if len(shape) != 2 or shape[1] != n:
        found = f"of shape {shape}" if shape else reprlib.repr(outside)
        raise ValueError(f"Argument 'outside' must be a code, or a matrix with rows of length {show(n)}, not {found}.")
    return form_of_rows(code._core.field, read_matrix("outside", outside, code._field))


def _check_executor(executor: Any) -> None:
    if executor is not None and not isinstance(executor, Executor):
        advice = " Write executor=client.get_executor()." if hasattr(executor, "get_executor") else ""
        raise TypeError(
            f"Argument 'executor' must be a concurrent.futures.Executor, not {type(executor).__name__}.{advice}"
        )


def _check_seconds(seconds: Any) -> float:
    if seconds is None:
        return math.inf
    if isinstance(seconds, bool) or not isinstance(seconds, numbers.Real):
        raise TypeError(f"Argument 'seconds' must be a number or None, not {reprlib.repr(seconds)}.")
    if not float(seconds) >= 0:
        raise ValueError(f"Argument 'seconds' must be at least 0, not {seconds}.")
    return float(seconds)
