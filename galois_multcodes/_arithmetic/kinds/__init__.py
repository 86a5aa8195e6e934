"""
A file for each kind of field. `choice.py` picks among them.

Each file has two classes: a `KernelField` with the arithmetic that kernels use, and the `Arithmetic` that holds its
tables and does the same in NumPy.
"""
