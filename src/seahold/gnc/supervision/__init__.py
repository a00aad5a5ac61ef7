"""Modes, arming checks, failsafes and manual control."""
