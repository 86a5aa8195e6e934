"""Polynomials in several variables."""
