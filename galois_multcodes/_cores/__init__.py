"""Codes on plain arrays. `core` is the interface that the public `Code` wraps, and the other files supply or use it."""
