format: 1
name: lake-survey
description: Five water samples round the islands of a lake, in a gusty breeze and a current, on metre-class GNSS.
vessel: catamaran
origin: {lat: -15.78, lon: -47.82}
chart: lake-survey.geojson  # An invented lake.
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
    - {name: reed bed, east_m: 45, north_m: 105, hold_s: 30}
    - {name: inlet, east_m: 185, north_m: 140, hold_s: 30}
    - {name: deep water, east_m: 210, north_m: 45, hold_s: 45}
    - {name: outfall, east_m: 135, north_m: -45, hold_s: 30}
    - {name: bathing place, east_m: 60, north_m: -35, hold_s: 30}
