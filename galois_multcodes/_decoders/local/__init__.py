"""Decoding from a few points."""
