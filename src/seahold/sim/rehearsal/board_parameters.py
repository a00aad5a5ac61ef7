"""The parameters of a board that has been set up rightly for some settings."""

from __future__ import annotations

from seahold.drivers.radio import CHANNELS
from seahold.drivers.rover import (
    LAPSE_S,
    MANUAL,
    STEER_AND_THROTTLE,
    THROTTLE_LEFT,
    THROTTLE_RIGHT,
    Rover,
)
from seahold.drivers.rover_setup import HOLD_ACTION, NO_ACTION, PLAIN
from seahold.drivers.settings import Mavlink
from seahold.vessel.description import Vessel

_ANALOG_VOLTS_AND_AMPS = 4


def right_parameters(settings: Mavlink, vessel: Vessel) -> dict[str, float]:
    has: dict[str, float] = {**PLAIN, "RC_OVERRIDE_TIME": LAPSE_S, "RC_FS_TIMEOUT": LAPSE_S}
    has.update(RC_OPTIONS=0, PILOT_STEER_TYPE=STEER_AND_THROTTLE, ARMING_RUDDER=1)
    has.update(FS_THR_ENABLE=1, FS_THR_VALUE=910, FS_ACTION=HOLD_ACTION, FS_TIMEOUT=1)
    has.update(FS_GCS_ENABLE=1, FS_GCS_TIMEOUT=2, FENCE_ACTION=HOLD_ACTION, INITIAL_MODE=MANUAL)
    has.update(BATT_FS_LOW_ACT=NO_ACTION, BATT_FS_CRT_ACT=NO_ACTION, EK3_SRC1_YAW=1, COMPASS_USE=1)
    has.update(MAV_GCS_SYSID=settings.own_id, RCMAP_ROLL=1, RCMAP_THROTTLE=3)
    if battery := vessel.battery:
        capacity_mah = round(1e3 * battery.capacity_wh / battery.voltage_v)
        has.update(BATT_MONITOR=_ANALOG_VOLTS_AND_AMPS, BATT_CAPACITY=capacity_mah)
    has.update({f"RC{n}_{key}": 0 for n in CHANNELS for key in ("OPTION", "REVERSED")})
    stick = {"MIN": 1100, "TRIM": 1500, "MAX": 1900, "DZ": 30}
    has.update({f"RC{n}_{key}": value for n in (1, 3) for key, value in stick.items()})
    rover = Rover(settings, vessel)
    for index, unit in enumerate(rover.outputs):
        output = {"MIN": unit.min_us, "TRIM": unit.trim_us, "MAX": unit.max_us, "REVERSED": 0}
        output["FUNCTION"] = THROTTLE_LEFT if index == rover.left else THROTTLE_RIGHT
        has.update({f"SERVO{unit.output}_{key}": value for key, value in output.items()})
    return has
