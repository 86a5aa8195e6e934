"""
A file for each kind of field. `choice.py` picks among them.

A kind is an `Arithmetic`, which holds its tables and computes in NumPy. If it has kernels, its file also has a
`KernelField` for each size of element, with the same arithmetic for them.
"""
