"""
Puncturing, shortening, scaling and duality.

Any chain of those steps comes to one step from the first code, the *base*: take its words that are zero at some
positions, delete those positions and some dropped ones, and scale the rest. (A dual changes the base to its dual, and
exchanges the zeros with the dropped positions.) For example, `code.shorten([0]).puncture([3])` of length 6 is:

    position in the base    0     1     2     3     4        5
    what becomes of it      zero  kept  kept  kept  dropped  kept
    position here                 0     1     2              3

So the base does all the work. To its decoder, a dropped position is an erasure and a zero is a symbol that is certain.

- `alteration` says what is done to the words, and carries words and masks to the base and back.
- `message` says which message each word stands for.
- `core` puts the two together as a `Core`.
- `short_words` is the special case that serves galois's shortened messages.
"""
