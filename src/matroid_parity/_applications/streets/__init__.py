"""Street maps: their streets, the shapes of those, and the pieces that they fall into."""
