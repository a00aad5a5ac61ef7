format: 1
name: circuit
description: Two laps of a rectangle with 20 m corners, on RTK-class sensors. The second is scored.
vessel: catamaran
vessel_changes:
  sensors:
    gnss: {rate_hz: 5, noise_m: 0.03, drift_m: 0, velocity_noise_mps: 0.02}
    imu: {heading_noise_deg: 0.5, gyro_noise_radps: 0.002, gyro_bias_radps: 0.003}
origin: {lat: -15.78, lon: -47.82}
start: {heading_deg: 0, speed_mps: 1.0}
task:
  path:
    laps: 2
    speed_mps: 1.0
    segments:
      - {straight_m: 50}
      - {radius_m: 20, turn_deg: 90}
      - {straight_m: 60}
      - {radius_m: 20, turn_deg: 90}
      - {straight_m: 100}
      - {radius_m: 20, turn_deg: 90}
      - {straight_m: 60}
      - {radius_m: 20, turn_deg: 90}
      - {straight_m: 50}
