"""Worlds, the in-process loop and its scores."""
