"""Signals, angles, errors and compiled kernels."""
