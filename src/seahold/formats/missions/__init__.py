"""Readers of mission files, one module a format."""

from seahold.formats.missions.reader import read_mission

__all__ = ["read_mission"]
