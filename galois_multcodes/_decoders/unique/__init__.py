"""Errors and erasures up to half the distance."""
