"""The benchmark. Run it from the checkout with `python -m tests.benchmarks`."""
