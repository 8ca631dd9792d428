"""Problems: their fields, matrices, weights and files."""
