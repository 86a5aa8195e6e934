"""Decoders. Their words are plain arrays of shape (words, sigma, num_points), or the same flattened."""
