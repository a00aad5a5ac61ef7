format: 1
name: catamaran
description: The water-sampling catamaran of Oliveira 2013, with a physically consistent model.
mass_kg: 300.0
cruise_speed_mps: 1.0
water_density_kgpm3: 1000.0
hull:
  model: physical
  length_m: 5.84
  beam_m: 0.29
  design_draft_m: 0.15
  spacing_m: 2.77
  midship_coefficient: 0.5
  prismatic_coefficient: 0.59
  waterplane_coefficient: 0.71
  form_factor: 1.2823
  cross_flow_coefficient: 1.4796
  linear_damping:
    -   - 0.00032883
        - 0.0
        - 0.0
    -   - 0.0
        - 0.0
        - -2.3873
    -   - 0.0
        - -8.5798
        - 56.394
  inertia_factors:
    - 1.2929
    - 1.1575
    - 1.3458
  wave_drag_factor: 1.6245
  lift_factor: 1.3478
windage:
  frontal_area_m2: 0.53003
  lateral_area_m2: 1.4251
  centre_x_m: -0.16196
  head_coefficient: 0.55
  stern_coefficient: 0.6
  beam_coefficient: 0.9
  cross_force: 0.6
thrusters:
  - name: port
    kind: fixed
    x_m: -2.7
    y_m: 1.385
    azimuth_deg: 0.0
    max_thrust_n: 100.0
    astern_ratio: 0.7
    lag_s: 0.2
    azimuth_rate_dps: 12.0
    propeller:
      diameter_m: 0.12
      thrust_coefficient: 0.42
      torque_coefficient: 0.06
      zero_thrust_advance: 1.0
    motor:
      speed_constant_rpm_per_v: 120.0
      resistance_ohm: 0.15
      no_load_current_a: 0.4
      current_limit_ratio: 2.0
    drive_efficiency: 0.95
  - name: starboard
    kind: fixed
    x_m: -2.7
    y_m: -1.385
    azimuth_deg: 0.0
    max_thrust_n: 100.0
    astern_ratio: 0.7
    lag_s: 0.2
    azimuth_rate_dps: 12.0
    propeller:
      diameter_m: 0.12
      thrust_coefficient: 0.42
      torque_coefficient: 0.06
      zero_thrust_advance: 1.0
    motor:
      speed_constant_rpm_per_v: 120.0
      resistance_ohm: 0.15
      no_load_current_a: 0.4
      current_limit_ratio: 2.0
    drive_efficiency: 0.95
interactions:
  tables: true
  hull_loss: 0.0
  coanda_efficiency: 1.0
  neighbours: none
  inflow: true
  loss_scale: 1.0
  loss_shift_deg: 0.0
allocation:
  priority: heading
  reserve: 0.0
  bias: 0.0
  hold_azimuths_below: 0.02
  retry_s: 30.0
battery:
  capacity_wh: 2500.0
  voltage_v: 25.6
  hotel_load_w: 25.0
sensors:
  gnss:
    rate_hz: 5.0
    x_m: -0.8
    y_m: 0.0
    noise_m: 0.3
    drift_m: 1.0
    drift_time_s: 120.0
    velocity_noise_mps: 0.05
  imu:
    rate_hz: 20.0
    compass: true
    gyro: true
    heading_noise_deg: 0.5
    heading_bias_deg: 1.0
    gyro_noise_radps: 0.002
    gyro_bias_radps: 0.003
  anemometer:
    rate_hz: 2.0
    x_m: 1.5
    y_m: 0.0
    noise_mps: 0.2
    bias_mps: 0.05
navigation:
  current_mps: 0.4
  current_change_mps: 0.02
  model_error: 0.1
  wave_motion_m: 0.5
gains:
  surge_p: 569.3
  surge_i: 201.3
  yaw_p: 6976.0
  yaw_i: 3669.0
  path_bandwidth_radps: 0.25
  turn_rate_max_radps: 0.139
