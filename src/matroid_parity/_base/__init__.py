"""What every layer may use: plain records, limits, time limits, and files that are whole or absent."""
