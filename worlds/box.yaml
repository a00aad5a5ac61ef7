format: 1
name: box
description: The four-corner manoeuvre of DP trials, by a supply vessel in a moderate sea.
vessel: supply
origin: {lat: -22.6, lon: -40.4}
step_s: 0.25
environment:
  current_mps: 0.3
  current_to_deg: 200
  wind_mps: 8
  wind_from_deg: 30
  gust_ratio: 0.1
  wave_height_m: 1.3
  wave_period_s: 6.5
task:
  settle_s: 120
  station:
    moves:
      - {hold_s: 120}
      - {north_m: 50, hold_s: 60}
      - {east_m: 50, hold_s: 60}
      - {heading_deg: 45, hold_s: 60}
      - {north_m: 0, hold_s: 60}
      - {east_m: 0, heading_deg: 0, hold_s: 60}
