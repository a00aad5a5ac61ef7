format: 1
name: tuned
description: ''
mass_kg: 120.0
cruise_speed_mps: 0.83
water_density_kgpm3: 1000.0
hull:
  model: physical
  length_m: 4.0
  beam_m: 0.2
  design_draft_m: 0.11
  spacing_m: 1.89601
  midship_coefficient: 0.5
  prismatic_coefficient: 0.59
  waterplane_coefficient: 0.71
  form_factor: 1.15
  cross_flow_coefficient: 1.3
  linear_damping:
    -   - 0.0
        - 0.0
        - 0.0
    -   - 0.0
        - 0.0
        - 0.0
    -   - 0.0
        - 0.0
        - 0.0
  inertia_factors:
    - 1.0
    - 1.0
    - 1.0
  wave_drag_factor: 1.0
  lift_factor: 1.0
windage:
  frontal_area_m2: 0.28
  lateral_area_m2: 0.84
  centre_x_m: 0.0
  head_coefficient: 0.55
  stern_coefficient: 0.6
  beam_coefficient: 0.9
  cross_force: 0.6
thrusters:
  - name: port
    kind: fixed
    x_m: -1.84
    y_m: 0.948005
    azimuth_deg: 0.0
    max_thrust_n: 53.2
    astern_ratio: 0.7
    lag_s: 0.2
    azimuth_rate_dps: 12.0
    propeller:
      diameter_m: 0.096
      thrust_coefficient: 0.42
      torque_coefficient: 0.06
      zero_thrust_advance: 1.0
    drive_efficiency: 0.8
  - name: starboard
    kind: fixed
    x_m: -1.84
    y_m: -0.948005
    azimuth_deg: 0.0
    max_thrust_n: 53.2
    astern_ratio: 0.7
    lag_s: 0.2
    azimuth_rate_dps: 12.0
    propeller:
      diameter_m: 0.096
      thrust_coefficient: 0.42
      torque_coefficient: 0.06
      zero_thrust_advance: 1.0
    drive_efficiency: 0.8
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
  capacity_wh: 1400.0
  voltage_v: 25.6
  hotel_load_w: 17.0
sensors:
  gnss:
    rate_hz: 5.0
    x_m: 0.0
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
    x_m: 0.0
    y_m: 0.0
    noise_mps: 0.2
    bias_mps: 0.05
navigation:
  current_mps: 0.4
  current_change_mps: 0.02
  model_error: 0.1
  wave_motion_m: 0.5
gains:
  surge_p: 226.9
  surge_i: 81.01
  yaw_p: 1322.0
  yaw_i: 754.8
  path_bandwidth_radps: 0.25
  turn_rate_max_radps: 0.199
