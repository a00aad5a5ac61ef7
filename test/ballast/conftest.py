from pathlib import Path

import pytest

BARGE = """\
format: 1
name: barge
water_density_tpm3: 1.0
hull:
  - {x_m: [-60, 60], y_m: [-15, 15], z_m: [0, 8]}
weights:
  - {name: lightweight, mass_t: 14400, centre_m: [0, 0, 7], length_m: 120}
tanks: tanks.csv
target: {draft_m: 5}
"""
TANKS = """\
name,x_min_m,x_max_m,y_min_m,y_max_m,z_min_m,z_max_m,pump_m3ph,fill
AP,-50,-10,5,15,0,8,1000,0.1
AS,-50,-10,-15,-5,0,8,1000,0.1
FP,10,50,5,15,0,8,1000,0.1
FS,10,50,-15,-5,0,8,1000,0.1
"""


@pytest.fixture
def barge(cli):
    """Plans a barge that displaces 3,600 t a metre, with four tanks of 3,200 t that hold 320 t."""
    Path("barge.yaml").write_text(BARGE)
    Path("tanks.csv").write_text(TANKS)

    def plan(*changes, options=()):
        sets = [word for change in changes for word in ("--set", change)]
        return cli("ballast", "barge.yaml", *sets, *options, "--json")

    return plan
