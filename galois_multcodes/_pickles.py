"""
The one way in which the package's objects are pickled, and the ways in which earlier releases did it.

A pickle is a call of `open_pickle` on a dictionary that holds a format number, a kind, and what the object was built
from. Arrays, fields and galois's codes are stored as built-in types. So a pickle depends on no private name of NumPy or
galois, nor on how an object keeps its data.

To change what a class stores, raise `FORMAT`, and convert the older states in `open_pickle`.
"""

from __future__ import annotations

import os
import threading
from typing import Any, ClassVar

import galois
import numpy as np

from ._base import Array

FORMAT = 3

State = dict[str, Any]

_classes: dict[str, type[Picklable]] = {}

_field_lock = threading.RLock()  # galois's cache of field classes has none.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_field_lock.acquire, after_in_parent=_field_lock.release, after_in_child=_field_lock.release
    )


class Picklable:
    """
    An object that is pickled as what it was built from.

    A subclass gives `_state`, and `_from_state` unless the state is the keyword arguments of its constructor. A pickle
    gives the kind as a string, so that a release that lacks the class can still ask for an upgrade. For a public class
    that is its name. A private class sets `_PICKLED_AS` to a name that will never change, and is then free to move.
    """

    _PICKLED_AS: ClassVar[str | None] = None

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__module__.partition(".")[0] == __package__:
            _classes[vars(cls).get("_PICKLED_AS") or cls.__name__] = cls

    def _state(self) -> State:
        """
        The keyword arguments of `_from_state`. Their names are part of the stored format.

        A value may be a built-in scalar, an array of integers, a field class, a code of galois's, a `Picklable`, or a
        list or tuple of those. Each comes back as it was, except that a field array comes back as a plain one.
        """
        raise NotImplementedError

    @classmethod
    def _from_state(cls, *arguments: Any, **state: Any) -> Any:
        return cls(*arguments, **state)

    def __reduce__(self) -> tuple[Any, ...]:
        state = {name: _pack(value) for name, value in self._state().items()}
        is_ours = _classes.get(type(self).__name__) is type(self)
        kind = self._PICKLED_AS or (type(self).__name__ if is_ours else type(self))  # A user's class stands as itself.
        return open_pickle, ({"format": FORMAT, "kind": kind, "state": state},)

    def __setstate__(self, stored: Any) -> None:
        """Only format 1 comes here. It made most objects first, and filled them afterwards."""
        vars(self).update(vars(self._from_state(**_state_from_format_1(stored, self))))


def open_pickle(stored: State) -> Any:
    """Builds the object that was pickled."""
    if stored["format"] == 1:
        name = "concatenated" if "outer" in stored else "derived"
        return _classes[name]._from_state(**_state_from_format_1(stored))

    kind = _classes.get(stored["kind"], stored["kind"])  # Format 2 differs only in holding a public class itself.
    if stored["format"] > FORMAT or not isinstance(kind, type):
        raise ValueError(
            f"This {getattr(kind, '__name__', kind)} was pickled by a later release, in format {stored['format']}. "
            "Upgrade galois_multcodes to open it."
        )
    assert issubclass(kind, Picklable)
    return kind._from_state(**{name: _unpack(value) for name, value in stored["state"].items()})


# Pickles name this function as the public class's attribute `Code._open`, which leaves this module free to move.
# Release 0.2 has that attribute too, and answers a newer format with a request to upgrade.
open_pickle.__module__ = "galois_multcodes"
open_pickle.__qualname__ = "Code._open"


# Values


def _pack(value: Any) -> Any:
    """A value as built-in types and `Picklable` objects. What was converted is a dictionary, which names its type."""
    if isinstance(value, np.ndarray):
        return {"type": "array", **_pack_array(value)}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, type) and issubclass(value, galois.FieldArray):
        return {"type": "field", **_pack_field(value)}
    if isinstance(value, (galois.ReedSolomon, galois.BCH)):
        return {"type": "galois code", **_pack_galois_code(value)}
    if _is_nested(value):
        return type(value)(map(_pack, value))
    return value


def _unpack(value: Any) -> Any:
    if isinstance(value, dict):
        parts = {name: _unpack(part) for name, part in value.items()}
        return _UNPACKERS[parts.pop("type")](**parts)
    if _is_nested(value):
        return type(value)(map(_unpack, value))
    return value


def _is_nested(value: Any) -> bool:
    """Whether it is a list or tuple of more than integers."""
    return type(value) in (list, tuple) and not set(map(type, value)) <= {int}


def _pack_array(array: Array) -> State:
    array = np.asarray(array)
    data = [int(entry) for entry in array.flat] if array.dtype == object else array.tobytes()
    return {"dtype": array.dtype.str, "shape": array.shape, "data": data}


def _unpack_array(dtype: str, shape: tuple[int, ...], data: bytes | list[int]) -> Array:
    """The `dtype` names the order of the bytes, which may not be this machine's."""
    if isinstance(data, list):
        return np.array(data, dtype=object).reshape(shape)
    return np.frombuffer(data, dtype=dtype).reshape(shape).astype(np.dtype(dtype).newbyteorder("="))


def _pack_field(field: Any) -> State:
    return {
        "characteristic": field.characteristic,
        "degree": field.degree,
        "modulus": int(field.irreducible_poly),
        "generator": int(field.primitive_element),
        "mode": field.ufunc_mode,
        "display": field.element_repr,
        "prime_subfield": _pack(field.prime_subfield) if field.degree > 1 else None,
    }


def _unpack_field(
    characteristic: int,
    degree: int,
    modulus: int,
    generator: int,
    mode: str | None = None,
    display: str | None = None,
    prime_subfield: Any = None,
) -> type[galois.FieldArray]:
    """
    The field class. If this process has it already, it stays as it is. Otherwise it takes the sender's settings.

    galois's own pickles impose their mode and display on whoever opens them. So a worker must have its parent's, or
    the arrays that it returns would reset them there. The `prime_subfield` is stored so that it is unpacked first, with
    its own settings, before galois makes it with the default ones.
    """
    with _field_lock:
        exists = any(
            field.characteristic == characteristic
            and field.degree == degree
            and int(field.irreducible_poly) == modulus
            and int(field.primitive_element) == generator
            for field in galois.FieldArray.__subclasses__()
        )
        return galois.GF(
            characteristic,
            degree,
            irreducible_poly=modulus if degree > 1 else None,
            primitive_element=generator,
            verify=False,
            compile=None if exists else mode,
            repr=None if exists else display,
        )


def _pack_galois_code(code: Any) -> State:
    """The arguments of its constructor."""
    fields = {name: _pack(getattr(code, name)) for name in ("field", "extension_field") if hasattr(code, name)}
    numbers = {name: int(getattr(code, name)) for name in ("n", "k", "d", "alpha", "c")}
    return {**fields, **numbers, "systematic": code.is_systematic}


def _unpack_galois_code(**arguments: Any) -> Any:
    return galois.BCH(**arguments) if "extension_field" in arguments else galois.ReedSolomon(**arguments)


_UNPACKERS: dict[str, Any] = {"array": _unpack_array, "field": _unpack_field, "galois code": _unpack_galois_code}


# Format 1, of the releases 0.1 and 0.2


def _state_from_format_1(stored: Any, target: Any = None) -> State:
    """Today's state for an old one. Each class had a form of its own, by which it is recognised."""
    if isinstance(stored, tuple):  # A MultiPoly.
        return dict(zip(("field", "exponents", "coefficients"), stored, strict=True))
    if "collusion" in stored:  # A PrivateRetrieval, which has been built from its code alone.
        return {"code": target.code, "collusion": stored["collusion"]}
    if "_scheme" in stored:
        return _query_from_format_1(stored)
    if "parent" in stored:
        return {"parent": stored["parent"], "steps": stored["steps"]}
    if "outer" in stored:
        return {name: _component_from_format_1(stored[name]) for name in ("outer", "inner")}
    parameters = dict(zip(("degree", "m", "s", "points", "systematic"), stored["parameters"], strict=True))
    return {"field": _unpack_field(*stored["field"]), **parameters, "layout": stored["layout"]}


def _query_from_format_1(stored: State) -> State:
    bends = stored.get("_bends")  # Release 0.1 had only lines.
    return {
        "scheme": stored["_scheme"],
        "requests": [np.array(request, dtype=np.int64) for request in stored["_requests"]],
        "holder": int(stored["_holder"]),
        "derivative": int(stored["_derivative"]),
        "directions": np.array(stored["_directions"]),
        "bends": None if bends is None else np.array(bends),
    }


def _component_from_format_1(code: Any) -> Any:
    """The outer or inner code of a concatenation. One of galois's was stored as a dictionary."""
    if not isinstance(code, dict):
        return code
    fields = {name: _unpack_field(*field) for name, field in code["fields"].items()}
    return _unpack_galois_code(**fields, **{name: value for name, value in code.items() if name != "fields"})
