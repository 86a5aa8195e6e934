"""
The maps between a polynomial's coefficients and its values and derivatives, which is all that encoding is.

In one variable, three jobs matter: *evaluation* at some nodes, *interpolation* back, and *extrapolation* from some of a
word's entries to the others, which is systematic encoding and the filling of erasures. In several variables the same
maps run along each axis in turn, provided that they go through Newton's basis, in which they are triangular.

Read the files in this order. Each uses only those before it.

1. `domains` has the fast algorithms: one file for each structure that the nodes may have, such as a subspace.
2. `partial_fractions` builds interpolation, syndromes and Forney's method on evaluation alone, for any nodes.
3. `newton` builds Newton's maps on those, for nodes whose structure has none of its own.
4. `choice` says which of all these a job takes.
5. `tensor` runs Newton's maps along every axis, and so does all the jobs of a code in several variables.
6. `one_variable` does the same jobs by the shorter ways that one axis allows.
"""
