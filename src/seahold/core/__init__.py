"""Signals, angles, geodesy and errors."""
