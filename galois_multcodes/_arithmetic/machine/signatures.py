"""What a kernel's annotations say: the types to compile it for, and the arrays to check at each call."""

from __future__ import annotations

import inspect
import types
import typing
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numba
import numpy as np

from .pointers import Declaration, Pointer


class ArrayParameter(NamedTuple):
    """An array that a kernel takes, as an argument or within a named tuple."""

    path: tuple[int, ...]  # The place of the argument, and then within each tuple.
    name: str
    declaration: Declaration
    is_optional: bool


def parameters_of(function_or_tuple: Callable[..., Any]) -> dict[str, Any]:
    """The annotation of each parameter of a function, or of each member of a named tuple, in order."""
    hints = typing.get_type_hints(function_or_tuple, include_extras=True)
    return {name: hints[name] for name in inspect.signature(function_or_tuple).parameters}


def alternatives(annotation: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return typing.get_args(annotation) if is_union else (annotation,)


def _declaration(annotation: Any) -> Declaration | None:
    return next(iter(getattr(alternatives(annotation)[0], "__metadata__", ())), None)


def arrays_among(parameters: dict[str, Any], outer_path: tuple[int, ...] = ()) -> Iterator[ArrayParameter]:
    for place, (name, annotation) in enumerate(parameters.items()):
        path = (*outer_path, place)
        if declaration := _declaration(annotation):
            yield ArrayParameter(path, name, declaration, type(None) in alternatives(annotation))
        elif hasattr(annotation, "_fields"):
            yield from arrays_among(parameters_of(annotation), path)


def signature_of(parameters: dict[str, Any], variant: Any) -> tuple[Any, ...]:
    """numba's types. A variant is the class of the first argument: that of a field's constants, or of a scalar."""
    annotations = list(parameters.values())
    if variant is None:
        return tuple(_type_of(annotation, None) for annotation in annotations)
    if issubclass(variant, np.number):
        first, dtype = numba.from_dtype(variant), variant
    else:
        first, dtype = numba.types.NamedUniTuple(numba.int64, len(variant._fields), variant), variant.DTYPE
    return (first, *(_type_of(annotation, dtype) for annotation in annotations[1:]))


def _type_of(annotation: Any, element_dtype: Any) -> Any:
    """Every integer and flag has 64 bits, whatever NumPy's default is on this platform."""
    if declaration := _declaration(annotation):
        return Pointer(element_dtype if declaration.dtype is None else declaration.dtype)
    if annotation in (int, bool):
        return numba.int64
    if annotation is float:
        return numba.float64
    if hasattr(annotation, "_fields"):
        members = [_type_of(member, element_dtype) for member in parameters_of(annotation).values()]
        return numba.types.BaseTuple.from_types(members, annotation)
    if typing.get_origin(annotation) is tuple:
        return numba.types.BaseTuple.from_types([_type_of(x, element_dtype) for x in typing.get_args(annotation)])
    raise TypeError(f"A kernel takes numbers, declared arrays and tuples of those, not {annotation}.")
