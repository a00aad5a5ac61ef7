"""The route planner. Places and velocities in it are complex: east + i north."""
