"""
What each method costs, in nanoseconds on one core.

Where the package has several ways to do a job, it takes the one whose cost is least. The costs also size the tasks of
threads, and say when a kernel is worth compiling. None of them changes a result that has only one right
value. They can decide which of several nearest codewords is returned, and those in `weights` how far a `LinearCode`
searches for its distance.

There is a file for each part of the package. What one product costs depends on the field, so each kind of field states
that in a `FieldCosts`, and the functions here take it as an argument. Every figure says how it was found:

- *Measured* figures are printed by the named part of the benchmark, `python -m tests.benchmarks PART`.
- *Fitted* ones were set so that the benchmark's `crossovers` and `survey` parts show no bad choice.
- *Counted* ones follow from the number of operations, at the cost of a measured one.

They need to be right only within a factor of two or so, since near a crossover both methods take about as long.
"""
