format: 1
name: supply
description: An offshore supply vessel with four tunnel thrusters, and two propellers with rudders.
mass_kg: 6000000
cruise_speed_mps: 1.0
water_density_kgpm3: 1025

# The model and the thrusters' ratings are those of Fossen's Python Vehicle Simulator.
# The beam, windage, propellers, rudders, rates and losses are assumed.
coefficients:
  length_m: 76.2
  beam_m: 18.8
  mass_matrix: [[6764400, 0, 0], [0, 11341200, -34015680], [0, -34015680, 4.452378e+9]]
  linear_damping: [[77071, 0, 0], [0, 254679, -2034160], [0, -672585, 3.85007e+8]]
  munk_moment: false

windage:  # Blendermann's offshore supply vessel
  frontal_area_m2: 300
  lateral_area_m2: 700
  centre_x_m: 8
  head_coefficient: 0.55
  stern_coefficient: 0.8
  beam_coefficient: 0.9
  cross_force: 0.55

# The switchboards are assumed: two, each with a bow tunnel, a stern tunnel and a main propeller.
thrusters:
  - &tunnel
    name: bow1
    kind: tunnel
    x_m: 30
    y_m: 0
    switchboard: port
    max_thrust_n: 200000
    shaft_rate_radps2: 4
    lag_s: 1
    propeller: {diameter_m: 2.2}
  - {<<: *tunnel, name: bow2, x_m: 22, switchboard: starboard}
  - {<<: *tunnel, name: stern1, x_m: -22, switchboard: port}
  - {<<: *tunnel, name: stern2, x_m: -30, switchboard: starboard}
  - &main
    name: port
    x_m: -36
    y_m: 8
    switchboard: port
    max_thrust_n: 799000
    shaft_rate_radps2: 2
    lag_s: 1
    rudder: {area_m2: 11, max_angle_deg: 30, rate_dps: 4}
    propeller:
      diameter_m: 4.0
      four_quadrant:  # Wageningen B4-70, P/D 1.0: A_T, B_T, A_Q, B_Q for k = 0 to 20
        - [0.025350, 0.000000, 0.002465, 0.000000]
        - [0.178200, -0.747770, 0.026718, -0.110810]
        - [0.014674, -0.013822, 0.001606, 0.000159]
        - [0.028054, 0.100770, 0.006582, 0.016455]
        - [-0.016328, -0.011318, -0.002250, -0.002060]
        - [-0.053041, 0.047186, -0.007806, 0.008534]
        - [0.000606, 0.010666, 0.000241, 0.000879]
        - [0.036823, -0.009024, 0.006147, -0.003133]
        - [-0.002543, -0.007845, -0.001607, -0.000967]
        - [-0.017680, 0.023941, -0.003329, 0.004319]
        - [0.002733, 0.008079, 0.001231, 0.001245]
        - [0.021436, -0.000149, 0.003112, 0.000096]
        - [-0.002478, -0.003192, -0.001256, -0.000800]
        - [0.001232, 0.009262, 0.001395, 0.001507]
        - [0.005098, 0.001553, 0.000884, 0.000246]
        - [0.007808, -0.006568, 0.000050, -0.001692]
        - [-0.003782, -0.000617, -0.000800, 0.000516]
        - [0.003535, 0.005103, 0.001335, 0.001150]
        - [0.005301, -0.000603, 0.001193, -0.000480]
        - [0.002194, -0.008224, -0.000136, -0.001457]
        - [-0.002831, -0.000638, -0.000708, 0.000233]
  - {<<: *main, name: starboard, y_m: -8, switchboard: starboard}

interactions:
  hull_loss: 0.1

seakeeping:  # assumed
  draft_m: 6

dp: {}

sensors:  # assumed: differential GNSS, a gyrocompass and a Doppler log
  gnss: {rate_hz: 2, noise_m: 0.1, drift_m: 0.1, drift_time_s: 300, velocity_noise_mps: 0.03}
  imu: {rate_hz: 4, heading_noise_deg: 0.1, heading_bias_deg: 0.1, gyro_noise_radps: 0.0005, gyro_bias_radps: 0.0001}
  anemometer: {rate_hz: 2, noise_mps: 0.2}
  speed_log: {rate_hz: 1, noise_mps: 0.05}

navigation:
  current_mps: 1.0
  wave_period_s: 8.5
