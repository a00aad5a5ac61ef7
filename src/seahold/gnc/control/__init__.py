"""From a reference to a wrench."""
