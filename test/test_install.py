"""A wheel, installed away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
WITHOUT_ROS = """
import sys
sys.modules["rclpy"] = None
import seahold.cli.main
assert seahold.cli.main.__file__.startswith(sys.argv.pop(1))
seahold.cli.main.main()
"""


def test_an_installed_wheel_sails_without_ros(tmp_path):
    source, prefix = tmp_path / "source", tmp_path / "prefix"
    left_out = shutil.ignore_patterns(".*", "runs", "build", "install", "log", "*.egg-info")
    shutil.copytree(ROOT, source, ignore=left_out)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--ignore-installed"]
    subprocess.run([*pip, "--prefix", prefix, source], check=True)
    shutil.rmtree(source)
    (package,) = prefix.glob("lib/*/site-packages")

    def seahold(*arguments):
        return subprocess.run(
            [sys.executable, "-c", WITHOUT_ROS, str(prefix), *arguments],
            capture_output=True,
            text=True,
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(package)},
        )

    done = seahold("run", "lake-survey", "--out", "run", "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["completed"]
    assert (tmp_path / "run/report.html").is_file()
    assert (prefix / "share/seahold/launch/sim.launch.py").is_file()
    refused = seahold("run", "lake-survey", "--ros")
    assert (refused.returncode, "rclpy cannot be imported" in refused.stderr) == (2, True)
