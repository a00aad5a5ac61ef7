format: 1
name: all-round
description: The barge takes one weather from every 30°, by turning in it, five minutes at each heading.
vessel: bgl1
origin: {lat: -22.6, lon: -40.4}
step_s: 0.25
environment:
  current_mps: 1.2
  current_to_deg: 180
  wind_mps: 12
  wind_from_deg: 0
  gust_ratio: 0.1
  wave_height_m: 2
  wave_period_s: 8.43  # a zero-crossing period of 6 s
task:
  station:
    moves:
      - {heading_deg: 0, hold_s: 300}
      - {heading_deg: 30, hold_s: 300}
      - {heading_deg: 60, hold_s: 300}
      - {heading_deg: 90, hold_s: 300}
      - {heading_deg: 120, hold_s: 300}
      - {heading_deg: 150, hold_s: 300}
      - {heading_deg: 180, hold_s: 300}
      - {heading_deg: 210, hold_s: 300}
      - {heading_deg: 240, hold_s: 300}
      - {heading_deg: 270, hold_s: 300}
      - {heading_deg: 300, hold_s: 300}
      - {heading_deg: 330, hold_s: 300}
