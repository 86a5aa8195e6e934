"""
Decoding from a few points. The point to recover is the *target*.

- `pencil`: the lines or flats through a target, and how they are drawn.
- `lines`, `flats`: reading and decoding those. `method` has what they share.
- `vote`: the target's entries from more of them than it needs.
- `decoder`: the choice of a method, and the repeats.
- `bounds`: how many lines a number of errors calls for.
"""
