"""
Errors and erasures up to half the distance.

- `decoder`: the choice of method for a polynomial code.
- `key_equation`: one variable, on which all the rest is built. `short_words` is the same as one kernel.
- `alternant`: a short way to that kernel, for the codes that are derived from a Reed-Solomon code.
- `axis_lines`: a cheap first try in several variables.
- `curves`: several variables on the whole field.
- `peeling`: several variables on any product set, and any set of monomials.
- `verify`: the rule for success.
"""
