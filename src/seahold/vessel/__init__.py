"""What a vessel is, and the physics that follows from it."""
