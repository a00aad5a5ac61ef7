"""Runs the navigation filter over a recording or an NMEA log."""

from seahold.tools.replay.session import Replay, replay

__all__ = ["Replay", "replay"]
