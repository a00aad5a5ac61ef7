"""Fits a vessel's inertia and damping to the recording of a trial."""

from seahold.tools.identification.findings import Identification, identify

__all__ = ["Identification", "identify"]
