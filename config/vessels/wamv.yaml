format: 1
name: wamv
description: The WAM-V of the VRX simulator, with its two stern thrusters held straight.
mass_kg: 278  # The hull, two batteries, two engines and the computer cases.
cruise_speed_mps: 1.5

# From VRX's `jazzy` branch, which has no added mass. The yaw inertia is the hull's 446 kg m², with
# the engines and batteries added as points. The beam, windage and lag are assumed.
coefficients:
  length_m: 4.9
  beam_m: 2.5
  mass_matrix: [[278, 0, 0], [0, 278, 0], [0, 0, 700]]
  linear_damping: [[100, 0, 0], [0, 100, 0], [0, 0, 800]]
  quadratic_damping: [150, 100, 800]
  munk_moment: false

windage:
  frontal_area_m2: 1.5
  lateral_area_m2: 1.0

thrusters:
  - &engine
    name: left
    x_m: -2.374
    y_m: 1.027
    max_thrust_n: 500  # VRX takes up to 2353.5 N. With more here, run `seahold tune` again.
    lag_s: 0.1
    propeller: {diameter_m: 0.2, zero_thrust_advance: null}  # VRX gives the thrust asked for.
  - <<: *engine
    name: right
    y_m: -1.027

sensors:  # VRX's fixes have no noise. The filter is told of a little.
  gnss: {rate_hz: 20, x_m: -0.85, noise_m: 0.05, drift_m: 0}
  imu: {heading_noise_deg: 0.5, heading_bias_deg: 0.2, gyro_noise_radps: 0.009, gyro_bias_radps: 0.005}
  anemometer: null

gains:  # from `seahold tune`
  surge_p: 68.92
  surge_i: 239.6
  yaw_p: 941.2
  yaw_i: 1073.0
  path_bandwidth_radps: 0.108
  turn_rate_max_radps: 0.738
