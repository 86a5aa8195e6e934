"""
Weights, distances, and the decoder of a code that has no structure.

A search for light words goes in *steps*, each of which is cut into `tasks` for threads or for an executor. There are
five kinds: rounds of light `messages`, random `draws` of information sets, the `supports` that a light word could
have, `clusters` along sparse checks, and `collisions` among the sums of columns.

`distance` chooses freely among them. `default_distance` takes a fixed schedule to the `d` of a `LinearCode`, and
`coset_decoder` looks for the errors of one. `distribution` counts all the words of a `span`, and `lightest` writes
down those of Reed-Muller codes.
"""
