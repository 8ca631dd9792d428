"""Pairing points or the rows of a table: a matching on a few lines, whose duals then cover all the others."""
