"""One module for each problem: it builds lines, solves the parity problem and decodes the answer."""
