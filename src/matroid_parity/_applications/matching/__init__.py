"""Matching: in graphs and tables, and among points."""
