"""Changing a solved question: `Solver`, its ranges of weight, and its ranking of all answers."""
