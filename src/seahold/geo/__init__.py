"""Geodesy, shores, areas and current fields."""
