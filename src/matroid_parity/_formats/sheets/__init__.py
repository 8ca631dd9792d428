"""Tables that the command gives back with columns added: rosters and tables of costs."""
