"""From waypoints to a reference for the controllers."""
