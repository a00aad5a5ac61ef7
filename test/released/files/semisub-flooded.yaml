format: 1
name: semisub-flooded
description: The semi-submersible with its aftmost outer port tank flooded, to be righted.

hull:
  - {name: port pontoon, x_m: [-47, 47], y_m: [23, 49], z_m: [0, 10]}
  - {name: starboard pontoon, x_m: [-47, 47], y_m: [-49, -23], z_m: [0, 10]}
  - {name: port aft column, x_m: [-43, -29], y_m: [29, 43], z_m: [10, 52]}
  - {name: port fore column, x_m: [29, 43], y_m: [29, 43], z_m: [10, 52]}
  - {name: starboard aft column, x_m: [-43, -29], y_m: [-43, -29], z_m: [10, 52]}
  - {name: starboard fore column, x_m: [29, 43], y_m: [-43, -29], z_m: [10, 52]}
  - {name: deck, x_m: [-43, 43], y_m: [-43, 43], z_m: [52, 60]}

weights:
  - {name: lightweight, mass_t: 26200, centre_m: [-2.5, 6.8, 35], length_m: 81}

# P or S, outer or inner, and 1 to 9 from aft. C is a column: aft or fore, lower or upper.
tanks: semisub-tanks.csv
flooded: [PO1]

target: {draft_m: 34, heel_deg: 0, trim_deg: 0}
