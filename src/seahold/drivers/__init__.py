"""Real sensors and thrusters: the lines to them, and their protocols. Nothing here knows ROS."""
