"""
Polynomials in one variable, as plain arrays with the coefficients along the last axis from the constant term up.

Products, trees and transforms take batches along the other axes, and quasi-linear time over any field.
"""
