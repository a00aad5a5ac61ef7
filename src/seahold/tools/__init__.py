"""Studies and logs: campaigns, capability, replay and identification."""
