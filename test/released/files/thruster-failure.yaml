format: 1
name: thruster-failure
description: The pipe-lay case, with the stern thruster lost after ten minutes.
vessel: bgl1
origin: {lat: -22.6, lon: -40.4}
step_s: 0.25
duration_s: 1800
environment:  # The bow points north.
  current_mps: 1.2
  current_to_deg: 180
  wind_mps: 12
  wind_from_deg: 90
  gust_ratio: 0.1
  wave_height_m: 2
  wave_period_s: 8.43  # a zero-crossing period of 6 s
  pull: {force_n: 900000, to_deg: 180, x_m: -61, ramp_s: 120}  # The tension is taken up in two minutes.
faults:
  - {kind: thruster_loss, thruster: t1, at_s: 600}
