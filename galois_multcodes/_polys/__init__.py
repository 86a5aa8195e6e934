"""
Polynomials in several variables.

- `multipoly` and `hasse`: the public class and its derivatives.
- `checks`: the checks of their arguments.
- `terms`: the arithmetic, on plain arrays.
- `vanishing`: division by the polynomials that vanish on a set of points.
- `text`: printing and parsing.
- `ambiguities`: text that could be read in two ways.
"""
