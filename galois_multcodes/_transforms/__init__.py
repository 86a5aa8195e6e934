"""The transform between polynomials and words: along one axis, then along all of them."""
