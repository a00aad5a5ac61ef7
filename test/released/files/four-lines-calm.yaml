format: 1
name: four-lines-calm
description: Experiment 1 of Maffra and Pacheco, with four chains and no load.

# The paper gives the depth and the loads. The line, the floater and the limits are assumed.
depth_m: 500
line_types:
  chain: {diameter_m: 0.216, mass_kgpm: 288, stiffness_n: 1.2326e+9, breaking_load_n: 13640000}

lines:  # The bow points east.
  - &line
    name: ne
    fairlead: {x_m: 35, y_m: 35, z_m: -20}
    anchor: {distance_m: [620, 1000], bearing_deg: [0, 90]}
    segments: [{type: chain, length_m: 1100}]
  - <<: *line
    name: nw
    fairlead: {x_m: -35, y_m: 35, z_m: -20}
    anchor: {distance_m: [620, 1000], bearing_deg: [270, 360]}
  - <<: *line
    name: sw
    fairlead: {x_m: -35, y_m: -35, z_m: -20}
    anchor: {distance_m: [620, 1000], bearing_deg: [180, 270]}
  - <<: *line
    name: se
    fairlead: {x_m: 35, y_m: -35, z_m: -20}
    anchor: {distance_m: [620, 1000], bearing_deg: [90, 180]}

loads:
  - {name: calm}

limits:
  safety_factor: 2
  min_horizontal_tension_n: 200000
  offset_m: 50
  yaw_deg: 5
