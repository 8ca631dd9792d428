"""Matroids on the user's own elements, and the matrices that stand for them."""
