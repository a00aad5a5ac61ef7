"""Mooring statics and anchor layout."""
