# This model keeps the thesis's errors, so that its results can be reproduced: added mass is
# subtracted and far too small, friction is doubled, and there is no hull lift. docs/methods.md
# lists them all. For any other purpose, use `catamaran`.
format: 1
name: catamaran-published
description: The water-sampling catamaran of Oliveira 2013, exactly as the thesis simulated it.
mass_kg: 300
cruise_speed_mps: 1.0

hull:  # Table 2.1 of the thesis
  model: published
  length_m: 5.84
  beam_m: 0.29
  design_draft_m: 0.15
  spacing_m: 2.77
  midship_coefficient: 0.5
  prismatic_coefficient: 0.59
  waterplane_coefficient: 0.71
  cross_flow_coefficient: 2.0

# The thesis gives none of what follows: these are plausible parts for such a boat.
windage:
  frontal_area_m2: 0.6
  lateral_area_m2: 1.8

thrusters:
  - &drive
    name: port
    x_m: -2.7
    y_m: 1.385
    max_thrust_n: 100
    astern_ratio: 0.7
    lag_s: 0.2
    propeller: {diameter_m: 0.12}
    motor: {speed_constant_rpm_per_v: 120, resistance_ohm: 0.15, no_load_current_a: 0.4}
  - <<: *drive
    name: starboard
    y_m: -1.385

battery:
  capacity_wh: 2500
  voltage_v: 25.6
  hotel_load_w: 25

sensors:
  gnss: {rate_hz: 5, x_m: -0.8, noise_m: 0.3, drift_m: 1.0, velocity_noise_mps: 0.05}
  imu: {rate_hz: 20, heading_noise_deg: 0.5, heading_bias_deg: 1.0, gyro_noise_radps: 0.002, gyro_bias_radps: 0.003}
  anemometer: {rate_hz: 2, x_m: 1.5, noise_mps: 0.2}

gains:  # from `seahold tune`
  surge_p: 537.2
  surge_i: 200.9
  yaw_p: 1470.0
  yaw_i: 950.5
  path_bandwidth_radps: 0.182
  turn_rate_max_radps: 0.0937
