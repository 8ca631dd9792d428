"""One module for each format of matrices."""
