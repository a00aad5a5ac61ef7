format: 1
name: otter
description: The Otter, a 2 m survey catamaran with two fixed propellers and 25 kg of payload.
mass_kg: 80
cruise_speed_mps: 1.0
water_density_kgpm3: 1025

# The model and the thrust are those of Fossen's Python Vehicle Simulator. Its cross-flow drag is
# folded into the quadratic terms, with a drag coefficient of 1.1. The windage, the propellers'
# size and their distance aft are assumed.
coefficients:
  length_m: 2.0
  beam_m: 1.08
  mass_matrix: [[85.5, 0, 0], [0, 162.5, 12.25], [0, 12.25, 42.65]]
  linear_damping: [[77.55, 0, 0], [0, 162.5, 0], [0, 0, 42.65]]
  quadratic_damping: [0, 220, 481]
  munk_moment: false

windage:
  frontal_area_m2: 0.4
  lateral_area_m2: 0.7

thrusters:
  - &propeller
    name: port
    x_m: -0.9
    y_m: 0.395
    max_thrust_n: 119.7
    astern_ratio: 0.557
    lag_s: 0.1
    propeller: {diameter_m: 0.18, zero_thrust_advance: null}
  - <<: *propeller
    name: starboard
    y_m: -0.395

sensors:
  anemometer: null

gains:  # from `seahold tune`
  surge_p: 103.3
  surge_i: 71.93
  yaw_p: 54.55
  yaw_i: 66.49
  path_bandwidth_radps: 0.25
  turn_rate_max_radps: 0.29
