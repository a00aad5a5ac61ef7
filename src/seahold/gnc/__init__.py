"""Guidance, planning, navigation, control, thrust allocation and supervision."""
