"""From sensor readings to an estimate."""
