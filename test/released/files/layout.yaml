format: 1
name: four-lines-calm
description: Experiment 1 of Maffra and Pacheco, with four chains and no load.
depth_m: 500.0
line_types:
  chain: {diameter_m: 0.216, mass_kgpm: 288.0, stiffness_n: 1232600000.0, breaking_load_n: 
      13640000.0}
lines:
  - name: ne
    fairlead: {x_m: 35.0, y_m: 35.0, z_m: -20.0}
    anchor: {distance_m: 810.0, bearing_deg: 45.0}
    segments:
      - {type: chain, length_m: 1100.0}
  - name: nw
    fairlead: {x_m: -35.0, y_m: 35.0, z_m: -20.0}
    anchor: {distance_m: 810.0, bearing_deg: 315.0}
    segments:
      - {type: chain, length_m: 1100.0}
  - name: sw
    fairlead: {x_m: -35.0, y_m: -35.0, z_m: -20.0}
    anchor: {distance_m: 810.0, bearing_deg: 225.0}
    segments:
      - {type: chain, length_m: 1100.0}
  - name: se
    fairlead: {x_m: 35.0, y_m: -35.0, z_m: -20.0}
    anchor: {distance_m: 810.0, bearing_deg: 135.0}
    segments:
      - {type: chain, length_m: 1100.0}
loads:
  - {name: calm}
limits: {safety_factor: 2.0, min_horizontal_tension_n: 200000.0, offset_m: 50.0, yaw_deg: 5.0}
