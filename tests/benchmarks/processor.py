"""Environments that hold numba, and the BLAS within NumPy, to one instruction set. Set them before any import."""

import os

from llvmlite import binding

SSSE3 = {"NUMBA_CPU_NAME": "nehalem", "NUMBA_CPU_FEATURES": "+ssse3,+sse4.2"}
AVX2 = {
    "NUMBA_CPU_NAME": "znver2",
    "NUMBA_CPU_FEATURES": "+avx2,+avx,+fma,+bmi,+bmi2,+popcnt,+lzcnt,+pclmul,+sse4.2,+sse4.1,+ssse3",
    "OPENBLAS_CORETYPE": "Haswell",
}


def has(feature):
    return bool(binding.get_host_cpu_features().get(feature))


def is_held_to_avx2():
    return AVX2.items() <= os.environ.items()


def unrestricted():
    """The environment for a process that may use all of the processor."""
    return {name: value for name, value in os.environ.items() if name not in AVX2}
