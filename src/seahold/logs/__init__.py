"""Recordings and what is made of them: replay and identification."""
