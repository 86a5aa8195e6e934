"""
Which coordinates a code has, which of them are its information set, and where they stand in a word.

- `grid`: the points, and the derivatives at each.
- `monomial_set`: the monomials that span a code, which are also its information set.
- `lifted`: the monomials of a lifted code.
- `layout`: the order of a word's entries.
- `ranking`: where single entries stand, for codes that are too long for a table.
- `row_set`: looking up rows of exponents.
- `counting`: the formulas behind these.
"""
