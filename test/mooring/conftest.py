import importlib.util
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def systems():
    """The benchmark's random systems, and its bridge to MoorPy."""
    path = Path(__file__).parents[2] / "bench" / "mooring_systems.py"
    spec = importlib.util.spec_from_file_location("mooring_systems", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def spread():
    """A MoorDyn file's text: three chains in 200 m of water."""
    return """\
--------------------- MoorDyn Input File ---------------------
Three chains
----------------------- LINE TYPES ---------------------------
Name   Diam   Mass/m  EA     BA/-zeta  EI  Cd   Ca   CdAx  CaAx
(name) (m)    (kg/m)  (N)    (N-s/-)   (-) (-)  (-)  (-)   (-)
main   0.18   200.0   8.5e8  -1        0   1.2  1.0  0.2   0.0
---------------------- POINTS --------------------------------
ID  Attachment  X       Y       Z      Mass  Volume  CdA  Ca
(#) (-)         (m)     (m)     (m)    (kg)  (m^3)   (-)  (-)
1   Fixed       800.0   0.0     -200   0     0       0    0
2   Fixed       -400.0  690.0   -200   0     0       0    0
3   Fixed       -400.0  -690.0  -200   0     0       0    0
4   Vessel      30.0    0.0     -10    0     0       0    0
5   Vessel      -15.0   26.0    -10    0     0       0    0
6   Vessel      -15.0   -26.0   -10    0     0       0    0
---------------------- LINES ---------------------------------
ID  LineType  AttachA  AttachB  UnstrLen  NumSegs  Outputs
(#) (name)    (#)      (#)      (m)       (-)      (-)
1   main      1        4        830.0     20       -
2   main      2        5        830.0     20       -
3   main      3        6        830.0     20       -
---------------------- OPTIONS -------------------------------
200  WtrDpth
---------------------- need this line ------------------------
"""
