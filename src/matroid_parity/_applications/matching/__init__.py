"""Matching: in graphs and tables, and among points."""

from .graphs import Matching as Matching  # where pickles of release 0.1.0 look for it
