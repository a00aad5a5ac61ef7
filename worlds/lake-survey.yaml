format: 1
name: lake-survey
description: Five water samples and home again, in a gusty breeze and a current, on metre-class GNSS.
vessel: catamaran
origin: {lat: -15.78, lon: -47.82}
start: {heading_deg: 20}
environment:
  current_mps: 0.15
  current_to_deg: 110
  current_variation_mps: 0.03
  wind_mps: 4
  wind_from_deg: 320
  buffeting_n: 3
task:
  return_home: true
  waypoints:
    - {name: channel mark, east_m: 10, north_m: 50}
    - {name: reed bed, east_m: 55, north_m: 95, hold_s: 30}
    - {name: north mark, east_m: 110, north_m: 130}
    - {name: inlet, east_m: 175, north_m: 125, hold_s: 30}
    - {name: deep water, east_m: 205, north_m: 55, hold_s: 45}
    - {name: south mark, east_m: 185, north_m: -15}
    - {name: outfall, east_m: 125, north_m: -40, hold_s: 30}
    - {name: bathing place, east_m: 70, north_m: 5, hold_s: 30}
