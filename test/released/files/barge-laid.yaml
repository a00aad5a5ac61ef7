format: 1
name: barge-laid
description: Eight chain and wire lines as laid for the barge, at a tenth of their breaking load.

depth_m: 120
seabed_friction: 0.7
heading_deg: 0
line_types:
  chain: {material: chain, diameter_m: 0.076}
  wire: {material: wire, diameter_m: 0.076}

lines:
  - name: bow-stbd-1
    fairlead: {x_m: 58, y_m: -14, z_m: -3}
    anchor: {distance_m: 1182, bearing_deg: 30}
    segments: &leg [{type: chain, length_m: 950}, {type: wire, length_m: 250}]
  - name: bow-stbd-2
    fairlead: {x_m: 58, y_m: -14, z_m: -3}
    anchor: {distance_m: 1182, bearing_deg: 65}
    segments: *leg
  - name: aft-stbd-1
    fairlead: {x_m: -58, y_m: -14, z_m: -3}
    anchor: {distance_m: 1182, bearing_deg: 115}
    segments: *leg
  - name: aft-stbd-2
    fairlead: {x_m: -58, y_m: -14, z_m: -3}
    anchor: {distance_m: 1182, bearing_deg: 150}
    segments: *leg
  - name: aft-port-1
    fairlead: {x_m: -58, y_m: 14, z_m: -3}
    anchor: {distance_m: 1182, bearing_deg: 210}
    segments: *leg
  - name: aft-port-2
    fairlead: {x_m: -58, y_m: 14, z_m: -3}
    anchor: {distance_m: 1182, bearing_deg: 245}
    segments: *leg
  - name: bow-port-1
    fairlead: {x_m: 58, y_m: 14, z_m: -3}
    anchor: {distance_m: 1182, bearing_deg: 295}
    segments: *leg
  - name: bow-port-2
    fairlead: {x_m: 58, y_m: 14, z_m: -3}
    anchor: {distance_m: 1182, bearing_deg: 330}
    segments: *leg
