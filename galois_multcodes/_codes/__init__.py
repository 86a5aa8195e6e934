"""
The three code classes.

They share one implementation, built up a job at a time: `parameters`, `encoding`, `matrices`, `decoding`, `local`.
"""
