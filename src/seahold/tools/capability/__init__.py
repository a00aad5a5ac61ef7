"""DP capability: the static balance, and its check in closed loop."""
