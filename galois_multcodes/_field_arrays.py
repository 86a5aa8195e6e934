"""Field arrays are checked here on the way in, and wrapped here on the way out."""

from __future__ import annotations

import os
import reprlib
import threading
from typing import Any

import galois
import numpy as np

from ._base import Array, show

_lock = threading.RLock()  # galois's cache of field classes has none.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)


def describe_field(field: Any) -> tuple[int, int, int, int]:
    """Built-in types alone, so that a pickle depends on no private name of galois or NumPy."""
    return field.characteristic, field.degree, int(field.irreducible_poly), int(field.primitive_element)


def restore_field(p: int, t: int, modulus: int, generator: int) -> type[galois.FieldArray]:
    with _lock:
        return galois.GF(p, t, irreducible_poly=modulus if t > 1 else None, primitive_element=generator, verify=False)


def check_field(field: Any) -> type[galois.FieldArray]:
    if isinstance(field, type) and issubclass(field, galois.FieldArray) and field is not galois.FieldArray:
        return field
    order = field if isinstance(field, (int, np.integer)) else "q"
    raise TypeError(
        f"Argument 'field' must be a galois field class, not {reprlib.repr(field)}. Write field=galois.GF({order})."
    )


def check_same_field(name: str, found: Any, field: Any) -> None:
    if found is not field:
        names = [f.name for f in (field, found)]
        if names[0] == names[1]:
            names = [
                f"{f.name} with irreducible_poly {f.irreducible_poly} and primitive_element {int(f.primitive_element)}"
                for f in (field, found)
            ]
        raise TypeError(f"Argument '{name}' must be over the field {names[0]}, not {names[1]}.")


def arrays_within(value: Any) -> list[Any]:
    """The value, or the items of nested lists, which NumPy would strip of their fields and masks."""
    if not isinstance(value, (list, tuple)):
        return [value]
    if set(map(type, value)) <= {int, float, bool}:
        return []
    return [array for item in value for array in arrays_within(item)]


def field_of(item: Any) -> Any:
    """Or None. galois cannot view the data of a masked array."""
    kind = item.baseclass if isinstance(item, np.ma.MaskedArray) else type(item)
    return kind if issubclass(kind, galois.FieldArray) else None


def check_fields(name: str, arrays: list[Any], field: Any) -> None:
    for item in arrays:
        check_same_field(name, field_of(item) or field, field)


def refuse_masks(name: str, arrays: list[Any], advice: str = "Only decode() and fill_erasures() take erasures") -> None:
    if any(isinstance(array, np.ma.MaskedArray) and np.ma.getmaskarray(array).any() for array in arrays):
        raise ValueError(f"Argument '{name}' must have no masked entries. {advice}.")


def unmask(value: Any) -> tuple[Any, Any]:
    """The data, and the mask or None. Both are lists if the value is."""
    if isinstance(value, np.ma.MaskedArray):
        return np.ndarray.view(value, np.ndarray) if value is not np.ma.masked else 0, np.ma.getmaskarray(value)
    if not (isinstance(value, (list, tuple)) and any(isinstance(x, np.ma.MaskedArray) for x in arrays_within(value))):
        return value, None
    parts = [unmask(item) for item in value]
    return [data for data, _ in parts], [
        np.zeros(np.shape(data), bool) if mask is None else mask for data, mask in parts
    ]


def _from_bytes(name: str, value: Any, field: Any) -> Any:
    if field is None or field.order != 256:
        raise TypeError(
            f"Argument '{name}' may be bytes only over a field of order 256. Write np.frombuffer(data, dtype) for "
            "elements that are bytes or wider, or np.unpackbits(np.frombuffer(data, np.uint8)) for bits."
        )
    if isinstance(value, (list, tuple)):
        return [_from_bytes(name, item, field) for item in value]
    return np.frombuffer(value, dtype=np.uint8) if isinstance(value, bytes) else value


def as_integers(name: str, value: Any, field: Any = None, ignored: Array | None = None) -> Array:
    """
    An argument as a plain array of integers. An integer array is neither copied nor read.

    As galois does, it takes booleans and whole floats for the elements of a field. The `ignored` floats become 0.
    """
    if type(value) is not np.ndarray:
        arrays = arrays_within(value)
        refuse_masks(name, arrays)
        check_fields(name, arrays if field is not None else [], field)
        if any(isinstance(item, bytes) for item in arrays):
            value = _from_bytes(name, value, field)
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"Argument '{name}' must have rows of one length, not {reprlib.repr(value)}.") from None
    if array.dtype.kind == "f" and isinstance(value, (list, tuple)):  # NumPy takes [] and [-1, 2**63] for floats.
        array = np.array(value, dtype=object)
    if array.dtype.kind in "iu" or (array.dtype.kind == "b" and field is not None):
        return array
    if ignored is not None and array.dtype.kind in "fO":
        array = np.where(ignored, array.dtype.type(0), array)
    if array.dtype.kind == "f" and field is not None:
        is_whole = (array == np.trunc(array)) & (abs(array) <= 2.0 ** min(np.finfo(array.dtype).nmant + 1, 62) - 1)
        if is_whole.all():
            return array.astype(np.int64)
        found = f"{array.dtype} values such as {array[~is_whole].flat[0]}"
    elif array.dtype == object:
        strays = [] if set(map(type, array.flat)) <= {int} else [x for x in array.flat if not _is_integer(x, field)]
        if not strays:
            return np.array(list(map(int, array.flat)), dtype=object).reshape(array.shape)
        found = f"{type(strays[0]).__name__} values such as {reprlib.repr(strays[0])}"
    else:
        found = f"{array.dtype} values"
    raise TypeError(f"Argument '{name}' must hold integers, not {found}.")


def _is_integer(x: Any, field: Any) -> bool:
    if isinstance(x, (bool, np.bool_, float, np.floating)):
        return field is not None and float(x).is_integer() and abs(float(x)) < 2**53
    return isinstance(x, (int, np.integer, galois.FieldArray))


def check_range(name: str, array: Array, stop: int, what: str) -> None:
    """Checks that integers are from 0 to `stop - 1`. It comes before any cast, which could wrap them around."""
    kind = array.dtype.kind
    if array.size == 0 or kind == "b" or (kind == "u" and 256**array.itemsize <= stop):
        return
    for value in (0 if kind == "u" else int(array.min()), int(array.max())):
        if not 0 <= value < stop:
            raise ValueError(f"Argument '{name}' must hold {what}, from 0 to {show(stop - 1)}, not {show(value)}.")


def as_elements(name: str, value: Any, field: Any) -> Array:
    """An argument as a plain array of field elements. It may be the caller's own array, so do not write to it."""
    array, q = np.asarray(value) if type(value) is field else as_integers(name, value, field), field.order
    check_range(name, array, q, f"elements of {field.name}")
    if q > 2**32:
        return (array.view(np.uint8) if array.dtype == bool else array).astype(object, copy=False)
    is_odd = array.dtype.kind in "bO" or array.dtype == np.uint64 or not array.dtype.isnative  # These index badly.
    return array.astype(np.min_scalar_type(q - 1)) if is_odd else array


def wrap(field: Any, array: Array) -> galois.FieldArray:
    """
    An array of our own, known to hold elements, as a field array.

    `array.view(field)` would read all of it again, and galois skips that check by a switch that all threads share.
    """
    array = np.asarray(array, dtype=field.dtypes[0], order="C")
    if array.dtype == object:
        return array.view(field)
    return np.ndarray.__new__(field, array.shape, array.dtype, array)


def wrap_frozen(field: Any, array: Array) -> galois.FieldArray:
    """Like `wrap`, for an array that a code keeps. Neither the result nor any view of it can be made writable."""
    result = wrap(field, array)
    owner = result
    while isinstance(owner, np.ndarray):
        owner.setflags(write=False)
        owner = owner.base
    return result
