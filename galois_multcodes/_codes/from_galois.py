"""galois's codes, as codes of this package."""

from __future__ import annotations

from typing import Any

import galois

from .._cores.core import Core
from .code import Code
from .galois_codes import GaloisCore
from .linear import LinearCode


def from_galois(code: galois.ReedSolomon | galois.BCH) -> GaloisCode:
    """
    Returns one of galois's codes as a code of this package, with the same `G`, `H` and `d`, and so the same words.

    It is a :class:`Code`, and decodes with this package's decoders. It also has every public attribute of galois's
    code, with the same value: `generator_poly`, `parity_check_poly`, `roots`, `alpha`, `c`, `is_primitive`,
    `is_narrow_sense`, `is_systematic` and, for a BCH code, `extension_field`. Like galois's code it takes shortened
    messages and words, even if it is not systematic.

    Raises:
        ValueError: If the code's `alpha` has an order below $n$. galois builds such a code, but states a false `d`.

    Examples:
        >>> theirs = galois.BCH(15, 7)
        >>> code = mc.from_galois(theirs)
        >>> code
        <BCH Code: [15, 7, 5] over GF(2), from galois>
        >>> code.encode([1, 0, 1])
        GF([1, 0, 1, 0, 0, 1, 1, 0, 1, 1, 1], order=2)
        >>> code.generator_poly
        Poly(x^8 + x^7 + x^6 + x^4 + 1, GF(2))
    """
    if not isinstance(code, (galois.ReedSolomon, galois.BCH)):
        raise TypeError(f"Argument 'code' must be a galois.ReedSolomon or a galois.BCH, not {type(code).__name__}.")
    return GaloisCode(code)


def _as_in_galois(name: str) -> Any:
    """A property with the value that galois's code has. An array is copied, since the caller may write to it."""

    def read(self: GaloisCode) -> Any:
        value = getattr(self._original, name)
        return value.copy() if isinstance(value, galois.FieldArray) else value

    return property(read, doc=f"The attribute `{name}` of galois's code.")


class GaloisCode(Code):
    """What `from_galois` returns."""

    _PICKLED_AS = "from galois"
    _core: GaloisCore

    is_systematic: bool = _as_in_galois("is_systematic")  # It may be false though G happens to have unit columns.
    generator_poly: galois.Poly = _as_in_galois("generator_poly")
    parity_check_poly: galois.Poly = _as_in_galois("parity_check_poly")
    roots: galois.FieldArray = _as_in_galois("roots")
    alpha: galois.FieldArray = _as_in_galois("alpha")
    c: int = _as_in_galois("c")
    is_primitive: bool = _as_in_galois("is_primitive")
    is_narrow_sense: bool = _as_in_galois("is_narrow_sense")
    extension_field: type[galois.FieldArray] = _as_in_galois("extension_field")  # Only a BCH code has it.

    def __init__(self, code: galois.ReedSolomon | galois.BCH) -> None:
        self._NAME = "BCH" if isinstance(code, galois.BCH) else "Reed-Solomon"
        self._field = code.field
        self._core = GaloisCore(code)
        self._original = code

    def _state(self) -> dict[str, Any]:
        return {"code": self._original}

    def _details(self) -> list[str]:
        return ["from galois"]

    @property
    def _key(self) -> tuple[Any, ...]:
        return *super()._key, self.is_systematic

    @property
    def _takes_short_words(self) -> bool:
        return True

    def _shorten_core(self, count: int) -> Core:
        return self._core.without_first(count)

    def dual(self) -> Code:
        """Returns the dual code, whose `G` is this code's `H`."""
        dual = super().dual()
        return dual.subcode(self.H) if dual.d > 1 else LinearCode(self.H)
