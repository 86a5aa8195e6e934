"""Weights and distances."""
