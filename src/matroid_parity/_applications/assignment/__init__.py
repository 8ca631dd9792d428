"""Assignment: cells of a table of costs, within the capacities of its rows and columns."""
