"""The Python API. Its public names are those of `seahold.__all__`."""
