"""NMEA 0183: bytes from a wire or a log in, readings out."""

from seahold.formats.nmea.decoder import Decoder
from seahold.formats.nmea.sentences import Counts

__all__ = ["Counts", "Decoder"]
