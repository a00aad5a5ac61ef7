"""From a wrench to thruster commands."""
