"""All the codewords within a radius."""
