format: 1
name: ardupilot
description: Twin thrusters and the battery on an ArduPilot Rover board, with NMEA instruments.
vessel: catamaran

vessel_changes:
  sensors:
    gnss: {x_m: -0.8, y_m: 0.0}  # The antenna: forward and to port of the vessel's origin.

drivers:
  nmea:
    - {serial: /dev/ttyUSB0, baud: 38400}
  mavlink:
    serial: /dev/ttyACM0
    baud: 115200
    read: [battery]  # Add gnss and attitude to navigate by the board's own sensors.
    thrusters:
      port: {output: 1, min_us: 1100, trim_us: 1500, max_us: 1900, dead_band_us: 25}
      starboard: {output: 3, min_us: 1100, trim_us: 1500, max_us: 1900, dead_band_us: 25}

# A short task to rehearse with. `--mission` replaces it, and the origin too.
origin: {lat: -15.78, lon: -47.82}
start: {heading_deg: 20}
task:
  return_home: true
  waypoints:
    - {name: mark, east_m: 5, north_m: 25}
    - {name: station, east_m: 30, north_m: 30, hold_s: 10}

# Only a rehearsal feels this.
environment: {current_mps: 0.1, current_to_deg: 110, wind_mps: 3, wind_from_deg: 320}
