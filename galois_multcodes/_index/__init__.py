"""Which coordinates a code has, which of them are its information set, and where they stand in a word."""
