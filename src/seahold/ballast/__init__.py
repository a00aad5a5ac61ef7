"""Hydrostatics, stability and ballast planning."""
