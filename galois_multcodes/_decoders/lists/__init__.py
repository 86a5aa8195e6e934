"""
All the codewords within a radius.

- `list_decoder`: how far a polynomial code's lists reach, what they cost, and the choice of method.
- `guruswami_sudan`: one variable, up to Johnson's radius. `along_curves` takes it to several.
- `guruswami_wang`: derivative codes, towards capacity.
- `pruning`: the near words of an affine space.
- `tree_search`: binary codes.
"""
