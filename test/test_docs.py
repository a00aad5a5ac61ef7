"""Runs the examples of each page in order, in one empty folder, and follows its links.

What follows the language on a block's first line says what else to do with it:

    file=NAME    save it under that name
    world=NAME   load it as changes to that world
    live         its commands need a running vessel, a cluster or the reader's own files, so they
                 are parsed and not run; the ROS and campaign tests run commands of their kinds
"""

import importlib.util
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from ruamel.yaml import YAML
from sailing import scenario

from seahold.cli.main import app
from seahold.core.schema import Section
from seahold.formats.documents import Document
from seahold.sim.world import World
from seahold.vessel.description import Vessel

ROOT = Path(__file__).parents[1]
GENERATOR = ROOT / "docs" / "generate.py"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(.*)\n((?:.*\n)*?)```$", re.MULTILINE)
HEREDOC = re.compile(r"^cat > (\S+) <<EOF\n((?:.*\n)*?)EOF\n", re.MULTILINE)
SHOWN = re.compile(r"^\$ cat (\S+)\n((?:[^$].*\n)*)", re.MULTILINE)


def parse(words):
    command = typer.main.get_command(app)
    while hasattr(command, "commands"):
        command, words = command.commands[words[0]], words[1:]
    command.make_context("seahold", words)


def run_commands(cli, text, live):
    for name, content in HEREDOC.findall(text) + SHOWN.findall(text):
        Path(name).write_text(content)
    for line in SHOWN.sub("", HEREDOC.sub("", text)).replace("\\\n", "").splitlines():
        words = shlex.split(line.removeprefix("$ ").replace("$PWD", str(Path.cwd())), comments=True)
        if words[:1] == ["seahold"] and live:
            parse(words[1:])
        elif words[:1] == ["seahold"]:
            result = cli(*words[1:])
            assert result.exit_code == 0, f"{line}\n{result.output}"
        elif words[:2] == ["ros2", "launch"]:
            assert (ROOT / "launch" / words[3]).is_file()
        elif words[:1] == ["make"]:
            assert f"\n{words[1]}:" in (ROOT / "Makefile").read_text()
        elif words and not live:
            subprocess.run(line, shell=True, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples(page, cli):
    Path("worlds").symlink_to(ROOT / "worlds")
    for language, mark, text in BLOCK.findall(page.read_text()):
        key, _, value = mark.partition("=")
        if key == "file":
            Path(value).write_text(text)
            if "\ndrivers:" in text:
                Document(Path(value)).validate(World)
        elif key == "world":
            changes = YAML(typ="safe").load(text)
            scenario(value, *(f"{name}={json.dumps(item)}" for name, item in changes.items()))
        elif language in ("sh", "console"):
            run_commands(cli, text, live=key == "live")
        elif language == "python":
            code = compile(text, page.name, "exec")
            if key != "live":
                exec(code, {})
        else:
            assert language == "text", f"nothing runs this block:\n{text}"


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    plain = (re.sub(r"\]\(.*?\)", "", title).lower() for title in titles)
    return {re.sub(r"[^\w\- ]", "", title).replace(" ", "-") for title in plain}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_generated_pages_are_up_to_date():
    done = subprocess.run([sys.executable, GENERATOR, "--check"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture
def generator(tmp_path):
    """The generator as a module, writing to an empty folder."""
    spec = importlib.util.spec_from_file_location("generate", GENERATOR)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.FOLDER = tmp_path
    return module


def test_the_check_names_a_page_that_was_edited_and_leaves_it(generator, tmp_path, capsys):
    assert generator.main([]) == generator.main(["--check"]) == 0
    (tmp_path / "topics.md").write_text("edited")
    assert generator.main(["--check"]) == 1
    assert "topics.md is out of date" in capsys.readouterr().err
    assert (tmp_path / "topics.md").read_text() == "edited"


def test_a_key_with_no_meaning_stops_the_generator(generator):
    class Winch(Section):
        pull_n: float
        """The most that it pulls."""
        speed_mps: float

    with pytest.raises(generator.MissingMeaning, match=r"Winch\.speed_mps"):
        generator.keys_page(Winch, "")


@pytest.mark.parametrize(("model", "page"), [(World, "world-keys.md"), (Vessel, "vessel-keys.md")])
def test_every_key_has_a_row(model, page):
    schema = model.model_json_schema()
    keys = {
        key for part in (schema, *schema["$defs"].values()) for key in part.get("properties", ())
    }
    text = (ROOT / "docs" / "reference" / page).read_text()
    assert keys == set(re.findall(r"^\| `(\w+)`", text, re.MULTILINE))
