format: 1
name: tanker
description: A box-shaped tanker with 130,000 t of oil in 21 tanks, and 16 ballast tanks.

# Sstab's tanker is about as long. All else is assumed.
hull:
  - {x_m: [-132, 132], y_m: [-24, 24], z_m: [0, 24]}

weights:
  - {name: steel, mass_t: 24000, centre_m: [0, 0, 13], length_m: 264}
  - {name: machinery, mass_t: 6000, centre_m: [-117, 0, 13], length_m: 30}

densities_tpm3: {oil: 0.87}
tanks: tanker-tanks.csv

target: {draft_m: 13, heel_deg: 0, trim_deg: 0}
