"""
Weights, distances, and the decoder of a code that has no structure.

`distance` and `cosets` look for light words in a code and in its cosets. Both draw on the same two searches: through
the light `messages` on several information sets, and through the `supports` that a light word could have.
`distribution` counts all the words of a `span`, and `lightest` writes down those of Reed-Muller codes.
"""
