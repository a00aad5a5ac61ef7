format: 1
name: barge-spread
description: Eight chain and wire lines on drag anchors hold a barge in a storm, with any one broken.

# A made-up site. The barge is the bundled one, with its bow to the north.
depth_m: 120
seabed_friction: 0.7
vessel: bgl1
heading_deg: 0
line_types:
  chain: {material: chain, diameter_m: 0.076}
  wire: {material: wire, diameter_m: 0.076}

lines:
  - &line
    name: bow-stbd
    count: 2
    fairlead: {x_m: 58, y_m: -14, z_m: -3}
    anchor: {distance_m: [1050, 1250], bearing_deg: [10, 85]}
    segments:
      - {type: chain, length_m: 950}
      - {type: wire, length_m: [180, 300]}
  - <<: *line
    name: aft-stbd
    fairlead: {x_m: -58, y_m: -14, z_m: -3}
    anchor: {distance_m: [1050, 1250], bearing_deg: [95, 170]}
  - <<: *line
    name: aft-port
    fairlead: {x_m: -58, y_m: 14, z_m: -3}
    anchor: {distance_m: [1050, 1250], bearing_deg: [190, 265]}
  - <<: *line
    name: bow-port
    fairlead: {x_m: 58, y_m: 14, z_m: -3}
    anchor: {distance_m: [1050, 1250], bearing_deg: [275, 350]}

loads:  # Wind, waves and current act together, from each side in turn.
  - &storm
    name: from-000
    wind_mps: 30
    wind_from_deg: 0
    current_mps: 1.3
    current_to_deg: 180
    wave_height_m: 5
    wave_period_s: 10
  - {<<: *storm, name: from-045, wind_from_deg: 45, current_to_deg: 225}
  - {<<: *storm, name: from-090, wind_from_deg: 90, current_to_deg: 270}
  - {<<: *storm, name: from-135, wind_from_deg: 135, current_to_deg: 315}
  - {<<: *storm, name: from-180, wind_from_deg: 180, current_to_deg: 0}
  - {<<: *storm, name: from-225, wind_from_deg: 225, current_to_deg: 45}
  - {<<: *storm, name: from-270, wind_from_deg: 270, current_to_deg: 90}
  - {<<: *storm, name: from-315, wind_from_deg: 315, current_to_deg: 135}

limits:
  safety_factor: 2
  broken_safety_factor: 1.43
  min_horizontal_tension_n: 50000
  offset_m: 6
  broken_offset_m: 15
  yaw_deg: 1
  anchor_uplift_n: 0
  broken_anchor_uplift_n: 0
  line_angle_deg: 15
  keep_out:
    - {name: pipeline, route: [[0, -150], [-200, -600], [-750, -1150]], clearance_m: 100}
    - {name: reef, polygon: [[650, 350], [1000, 420], [1050, 700], [750, 680]], clearance_m: 50}

search: {evaluations: 6000}
