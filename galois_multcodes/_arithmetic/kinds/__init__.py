"""The kinds of field."""

from ..field import arithmetic_of, prime_field

__all__ = ["arithmetic_of", "prime_field"]
