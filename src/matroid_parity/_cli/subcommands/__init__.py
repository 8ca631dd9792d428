"""One function for each application's subcommand, and what they have in common."""
