"""Guidance, navigation and control for surface vessels."""
