"""The search for the lines that a pool needs. It is not trusted, and no check uses it."""
