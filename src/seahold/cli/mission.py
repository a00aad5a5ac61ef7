"""`seahold mission`."""


def mission() -> None:
    """List the places that a mission file sends the boat to."""
