"""
Keeps the names of NumPy's type aliases in signatures, where Sphinx would spell them out over many lines.

It puts plain classes in their place, so it must be imported before the package is. Sphinx's own setting for this,
`autodoc_type_aliases`, fails within unions and overloads.
"""

import numpy as np
import numpy.typing


class ArrayLike:
    __module__ = "numpy.typing"


class NDArray:
    def __class_getitem__(cls, _: object) -> type:
        return np.ndarray


vars(numpy.typing).update(ArrayLike=ArrayLike, NDArray=NDArray)
