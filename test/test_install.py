"""A wheel, installed away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from seahold.core.libraries import FOR_STUDIES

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


def test_the_boats_requirements_and_the_study_libraries_make_up_the_dependencies():
    listed = re.search(
        r"^dependencies = \[(.*?)^\]", (ROOT / "pyproject.toml").read_text(), re.S | re.M
    )
    everything = set(re.findall(r'"(.+)"', listed[1]))
    boat = set(re.findall(r"^\w.*", (ROOT / "requirements-boat.txt").read_text(), re.M))
    assert boat < everything
    assert {line.partition(">")[0] for line in everything - boat} == set(FOR_STUDIES.values())


def without_study_libraries(code, *arguments, folder):
    hide = f"import sys; sys.modules.update(dict.fromkeys({list(FOR_STUDIES)}))\n"
    command = [sys.executable, "-c", hide + code, *arguments]
    return subprocess.run(command, capture_output=True, text=True, cwd=folder)


def test_the_stack_needs_no_study_library(tmp_path):
    code = "import seahold\nfor name in 'ardupilot lake-survey station line-break'.split():"
    done = without_study_libraries(code + " seahold.Autopilot(name).step(0)", folder=tmp_path)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "command",
    ["tune catamaran --out tuned.yaml", "campaign all-round", "ballast tanker", "run box"],
)
def test_a_command_that_lacks_a_library_says_what_to_install(command, tmp_path):
    code = "import seahold.cli.main; seahold.cli.main.main()"
    done = without_study_libraries(code, *command.split(), folder=tmp_path)
    assert (done.returncode, "Run `pip install '" in done.stderr) == (2, True), done.stderr
