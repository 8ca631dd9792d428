"""Exact, certified weighted linear matroid parity."""
