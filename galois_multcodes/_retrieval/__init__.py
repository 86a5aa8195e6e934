"""Private information retrieval from servers that each store one hyperplane of a codeword."""
