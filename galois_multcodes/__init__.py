"""Reed-Muller, multiplicity and derivative codes over any finite field, for the galois package."""

from . import linalg, reference
from ._codes.code import Code
from ._codes.concatenated import concatenate
from ._codes.derivative import DerivativeCode
from ._codes.from_galois import from_galois
from ._codes.lifted import LiftedCode
from ._codes.linear import LinearCode
from ._codes.monomial import MonomialCode
from ._codes.multiplicity import MultiplicityCode
from ._codes.polynomial import PolynomialCode
from ._codes.reed_muller import ReedMullerCode
from ._codes.reed_solomon import ReedSolomonCode
from ._errors import DecodingError, SizeLimitError
from ._index.counting import reed_muller_dimension
from ._options import get_options, options, set_options
from ._polys.hasse import hasse_derivative
from ._polys.multipoly import MultiPoly
from ._precompile import precompile
from ._retrieval.query import Query
from ._retrieval.scheme import PrivateRetrieval
from ._retrieval.search import find_codes
from ._weights.distance import DistanceBounds

__version__ = "0.4.0"

__all__ = [
    "Code",
    "DecodingError",
    "DerivativeCode",
    "DistanceBounds",
    "LiftedCode",
    "LinearCode",
    "MonomialCode",
    "MultiPoly",
    "MultiplicityCode",
    "PolynomialCode",
    "PrivateRetrieval",
    "Query",
    "ReedMullerCode",
    "ReedSolomonCode",
    "SizeLimitError",
    "concatenate",
    "find_codes",
    "from_galois",
    "get_options",
    "hasse_derivative",
    "linalg",
    "options",
    "precompile",
    "reed_muller_dimension",
    "reference",
    "set_options",
]

# Pickles name a class by its module. Giving the public one leaves the private modules free to move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
