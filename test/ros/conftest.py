import importlib.util
import os
from unittest import mock

import pytest

from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import Simulator
from seahold.stack.request import Request


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    # One graph at a time: each is eight processes.
    for item in items:
        if item.get_closest_marker("ros"):
            item.add_marker(pytest.mark.xdist_group("ros"))


@pytest.fixture(scope="session")
def compiled():
    Simulator(load_scenario(Request("circuit")))


@pytest.fixture
def bench(tmp_path, compiled):
    if importlib.util.find_spec("rclpy") is None:
        pytest.skip("rclpy is not installed")
    from ros_bench import Bench

    with mock.patch.dict(os.environ):
        os.environ.pop("ROS_DOMAIN_ID", None)
        made = Bench(tmp_path)
        yield made
        made.close()
