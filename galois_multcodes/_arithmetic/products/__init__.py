"""
The ways to multiply matrices. Each is a `Product`, with its cost, and each kind of field lists those that suit it.

A way takes two matrices of the field's `dtype`, neither of them empty, in any layout.
"""
