"""
Decoding binary codes from log-likelihood ratios. Here a *cost* is how unlikely a word is, and never a time.

1. `choice` says which decoder serves which code. `embedding` and `ratios` prepare its two inputs.
2. `schedule` writes the (u | u + v) recursion as steps, and `tree` runs them, on the lanes of `vectors`.
3. Those steps serve `cancellation` of a `polar` code, an `ensemble` of `passes` on a Reed-Muller code,
   and `recursive`, which serves hard decisions too.
4. `ordered_statistics` needs only a matrix, and `posteriors` gives each bit's ratio.
"""
