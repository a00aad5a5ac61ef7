format: 1
name: line-break
description: The barge on eight lines in a beam gale. A windward line parts, and the thrusters assist.
vessel: bgl1
origin: {lat: -22.6, lon: -40.4}
step_s: 0.25
duration_s: 1800
mooring:
  file: barge-laid
  assist: [damping, heading, relief]
environment:  # The bow points north.
  current_mps: 1
  current_to_deg: 270
  wind_mps: 25
  wind_from_deg: 90
  gust_ratio: 0.1
  wave_height_m: 4
  wave_period_s: 10
faults:
  - {kind: line_break, line: bow-stbd-2, at_s: 600}
