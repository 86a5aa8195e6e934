"""
The only file that touches galois's private names.

`_LinearCode.__init__` wants dense matrices, so it is never called, and every public member of the class is overridden.
A test fails if galois adds such a member or changes a signature.
"""

from galois._codes._linear import _LinearCode as GaloisLinearCode

__all__ = ["GaloisLinearCode"]
