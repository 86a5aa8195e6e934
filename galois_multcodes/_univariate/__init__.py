"""
Polynomials in one variable, as plain arrays with the coefficients along the last axis from the constant term up.

Every function takes batches along the other axes, and takes quasi-linear time over any field.
"""
