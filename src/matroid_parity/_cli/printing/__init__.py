"""What the command shows and saves."""
