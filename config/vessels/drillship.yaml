format: 1
name: drillship
description: A drillship with six azimuth thrusters in two triangles, each with an efficiency table.
mass_kg: 96000000
cruise_speed_mps: 0.5
water_density_kgpm3: 1025

# Arditti 2013 gives the arrangement only. Every number here is assumed, for a ship of 12 m draught.
coefficients:
  length_m: 228
  beam_m: 42
  mass_matrix: [[1.03e+8, 0, 0], [0, 1.63e+8, 0], [0, 0, 5.1e+11]]
  linear_damping: [[515000, 0, 0], [0, 1630000, 0], [0, 0, 5.1e+9]]
  munk_moment: false

windage:  # Blendermann's drilling vessel
  frontal_area_m2: 1700
  lateral_area_m2: 5500
  head_coefficient: 0.85
  stern_coefficient: 0.925
  beam_coefficient: 1.0
  cross_force: 0.1

# The tables follow the pattern of the thesis's Table 2.1: 20 % is lost with the jet along the
# hull, and 50 % with the jet on a neighbour, which is recovered 20° to either side.
# The switchboards are assumed: three, each with a thruster at either end.
thrusters:
  - &azimuth
    name: bow
    kind: azimuth
    x_m: 96
    y_m: 0
    switchboard: centre
    efficiency: drillship/bow.csv
    max_thrust_n: 950000
    astern_ratio: 0
    azimuth_rate_dps: 12
    shaft_rate_radps2: 1
    lag_s: 0.2
    propeller:  # Ka 4-70 in nozzle 19A, P/D 1.0
      diameter_m: 4.1
      thrust_polynomial: [0.525678, -0.598582, 0.285076, -0.391137]
      torque_polynomial: [0.044244, -0.000337, -0.034264, 0, -0.007244]
  - {<<: *azimuth, name: bow-port, x_m: 78.68, y_m: 10, efficiency: drillship/bow-port.csv, switchboard: port}
  - {<<: *azimuth, name: bow-starboard, x_m: 78.68, y_m: -10, efficiency: drillship/bow-starboard.csv, switchboard: starboard}
  - {<<: *azimuth, name: stern, x_m: -96, y_m: 0, efficiency: drillship/stern.csv, switchboard: centre}
  - {<<: *azimuth, name: stern-port, x_m: -78.68, y_m: 10, efficiency: drillship/stern-port.csv, switchboard: port}
  - {<<: *azimuth, name: stern-starboard, x_m: -78.68, y_m: -10, efficiency: drillship/stern-starboard.csv, switchboard: starboard}

seakeeping:
  draft_m: 12

dp: {}

sensors:  # assumed: differential GNSS, a gyrocompass and a Doppler log
  gnss: {rate_hz: 2, noise_m: 0.1, drift_m: 0.1, drift_time_s: 300, velocity_noise_mps: 0.03}
  imu: {rate_hz: 4, heading_noise_deg: 0.1, heading_bias_deg: 0.1, gyro_noise_radps: 0.0005, gyro_bias_radps: 0.0001}
  anemometer: {rate_hz: 2, noise_mps: 0.2}
  speed_log: {rate_hz: 1, noise_mps: 0.05}

navigation:
  current_mps: 1.0
  wave_period_s: 8.5
