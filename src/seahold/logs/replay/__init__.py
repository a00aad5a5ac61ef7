"""Runs the navigation filter over a recording or an NMEA log."""

from seahold.logs.replay.page import write_replay
from seahold.logs.replay.session import Replay, replay

__all__ = ["Replay", "replay", "write_replay"]
