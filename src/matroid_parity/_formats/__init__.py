"""The files that users bring. The modules at this level hold the public readers."""
