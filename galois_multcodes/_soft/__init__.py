"""Decoding from log-likelihood ratios."""
