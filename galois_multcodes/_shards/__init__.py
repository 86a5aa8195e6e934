"""
Many words stored as shards. Shard i holds symbol i of every word, so that a word is a column across the shards.

- `equations` derives, from the parity checks, a formula for each lost symbol and the checks that remain.
- `rebuilders` applies those, or a transform where that is cheaper.
- `location` finds the shards that are wrong.
- `repair` puts these together for any code.
"""
