format: 1
name: trial
description: Speed runs, turns and pivots, sized to the vessel, to record for `seahold identify`.
vessel: catamaran
origin: {lat: -15.78, lon: -47.82}
environment:
  current_mps: 0.1
  current_to_deg: 110
  wind_mps: 3
  wind_from_deg: 320
  buffeting_n: 2
task: {trial: true}
