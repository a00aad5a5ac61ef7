format: 1
name: samples
vessel: tuned.yaml
origin: {lat: 45, lon: 5}
task:
  waypoints:
    - {name: a, east_m: 0, north_m: 12, hold_s: 2}
    - {name: b, east_m: 0, north_m: 40, hold_s: 2}
    - {name: c, east_m: 0, north_m: 60, hold_s: 2}
