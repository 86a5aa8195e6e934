"""Compiling and calling kernels, and the processor's vector instructions."""
