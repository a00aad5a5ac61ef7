"""The sensors and the thrust model check one another, on raw readings and apart from the filter."""
