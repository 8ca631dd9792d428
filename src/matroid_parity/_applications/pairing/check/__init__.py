"""The check that a proof for some pairs holds for all. It shares no code with the search for them."""
