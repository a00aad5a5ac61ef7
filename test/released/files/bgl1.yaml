format: 1
name: bgl1
description: The crane and pipe-lay barge of Arditti 2019, with loss curves from its layout.
mass_kg: 17177000
cruise_speed_mps: 0.5
water_density_kgpm3: 1025

# Tables 6.1 and 6.2 of Arditti 2019. The yaw inertia, M (L/4)², and the damping are assumed.
coefficients:
  length_m: 121.9
  beam_m: 30.48
  mass_matrix: [[18894000, 0, 0], [0, 25765000, 0], [0, 0, 2.865e+10]]
  linear_damping: [[188940, 0, 0], [0, 257650, 0], [0, 0, 2.865e+8]]  # inertia over 100 s
  munk_moment: false

windage:  # Blendermann's drilling vessel
  frontal_area_m2: 420
  lateral_area_m2: 1500
  head_coefficient: 0.85
  stern_coefficient: 0.925
  beam_coefficient: 1.0
  cross_force: 0.1

# The switchboards are assumed: three, each with a thruster at either end.
thrusters:
  - &azimuth
    name: t1
    kind: azimuth
    x_m: -50.6
    y_m: 0
    switchboard: centre
    max_thrust_n: 330000
    astern_ratio: 0
    azimuth_rate_dps: 12
    shaft_rate_radps2: 1
    lag_s: 0.1
    drive_efficiency: 1  # Power is at the shaft.
    propeller:  # assumed: Ka 4-70 in nozzle 19A, P/D 1.0
      diameter_m: 2.5
      thrust_polynomial: [0.525678, -0.598582, 0.285076, -0.391137]
      torque_polynomial: [0.044244, -0.000337, -0.034264, 0, -0.007244]
  - {<<: *azimuth, name: t2, x_m: -40.7, y_m: 9.8, switchboard: port}
  - {<<: *azimuth, name: t3, x_m: -40.7, y_m: -9.8, switchboard: starboard}
  - {<<: *azimuth, name: t4, x_m: 36.3, y_m: -9.8, switchboard: starboard}
  - {<<: *azimuth, name: t5, x_m: 36.3, y_m: 9.8, switchboard: port}
  - {<<: *azimuth, name: t6, x_m: 46.1, y_m: 0, switchboard: centre}

interactions:  # A reconstruction: these are not the thesis's own curves.
  hull_loss: 0.2
  neighbours: abs

seakeeping:  # assumed: DNV's formulas, with a blunt bow
  draft_m: 5.18
  current_surge_coefficient: 1.0
  bow_angle_deg: 90

dp: {}

sensors:  # assumed: differential GNSS, a gyrocompass and a Doppler log
  gnss: {rate_hz: 2, noise_m: 0.1, drift_m: 0.1, drift_time_s: 300, velocity_noise_mps: 0.03}
  imu: {rate_hz: 4, heading_noise_deg: 0.1, heading_bias_deg: 0.1, gyro_noise_radps: 0.0005, gyro_bias_radps: 0.0001}
  anemometer: {rate_hz: 2, noise_mps: 0.2}
  speed_log: {rate_hz: 1, noise_mps: 0.05}

navigation:
  current_mps: 1.0
  wave_period_s: 8.5
