"""The simulated vessel, weather and sensors."""
