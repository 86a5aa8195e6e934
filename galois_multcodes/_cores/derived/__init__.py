"""
Puncturing, shortening, scaling and duality.

Any chain of those steps comes to one step from the first code, the *base*: take its words that are zero at some
positions, delete those positions and some dropped ones, and scale the rest. (A dual changes the base to its dual, and
exchanges the zeros with the dropped positions.) For example, `code.shorten([0]).puncture([3])` of length 6, where
the 3 is a place in the shortened word, is:

    position in the base    0     1     2     3     4        5
    what becomes of it      zero  kept  kept  kept  dropped  kept
    place in the new word         0     1     2              3

So the base encodes and decodes. To its decoders a dropped position is an erasure. The unique decoder takes a zero as
any other symbol, and its result is checked afterwards, while the list decoders are told that the zeros are certain. If
d or more points are dropped, `correct` mends no error.

- `alteration` says what is done to the words, and carries words and masks to the base and back.
- `message` says which message each word stands for.
- `core` puts the two together as a `Core`.
- `short_messages` is the special case that serves galois's messages of fewer than k symbols.
"""
