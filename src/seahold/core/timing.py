"""How long a command stays good."""


def command_timeout(step: float) -> float:
    """Seconds after which a command is stale, in a loop that runs every `step` seconds."""
    return max(0.5, 3.0 * step)
