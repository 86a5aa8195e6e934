"""The public classes. They check arguments, wrap results and document each method, and leave the rest to a core."""
