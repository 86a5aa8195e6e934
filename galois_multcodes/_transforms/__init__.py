"""
The transform between polynomials and words. From the bottom up:

- `domains` evaluates at the nodes of one axis, by whatever structure they have.
- `partial_fractions` builds interpolation, syndromes and the filling of erasures on that.
- `newton` maps one axis to and from Newton's basis, and `tensor` maps all the axes.
- `one_variable` takes the shorter ways that a code with one axis has.
"""
