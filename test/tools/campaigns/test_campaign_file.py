"""Campaign files: which runs they make, and how they are refused."""

import itertools
import shlex

import pytest
from scipy import stats

from seahold.formats.bundled import bundled
from seahold.formats.documents import Document
from seahold.tools.campaigns.campaign import Campaign, written


@pytest.fixture
def campaign(tmp_path):
    def load(body, world="circuit"):
        (tmp_path / "c.yaml").write_text(f"format: 1\nname: c\nworld: {world}\n{body}\n")
        return Campaign(tmp_path / "c.yaml")

    return load


def every(study, *keys):
    return [tuple(map(study.settings(n).get, keys)) for n in range(1, study.count + 1)]


def test_cases_grid_and_samples_multiply(campaign):
    study = campaign(
        "set: {a: 0}\ncases: [{}, {a: 1}]\nsamples: 2\nseed: 7\n"
        "grid: {b: [x, y], c: {from: 0.1, to: 0.3, step: 0.1}}"
    )
    expected = itertools.product([0, 1], "xy", [0.1, 0.2, 0.3], [7, 8])
    assert every(study, "a", "b", "c", "seed") == list(expected)


def test_each_point_meets_the_same_draws_whatever_else_is_drawn(campaign):
    draw = "{kind: uniform, min: 0, max: 1}"
    alone = every(campaign(f"samples: 5\nrandom: {{a: {draw}}}"), "a")
    both = campaign(f"samples: 5\ngrid: {{g: [1, 2]}}\nrandom: {{b: {draw}, a: {draw}}}")
    assert len(set(alone)) == 5
    assert every(both, "a") == 2 * alone != every(both, "b")
    assert every(campaign(f"seed: 1\nsamples: 5\nrandom: {{a: {draw}}}"), "a") != alone


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("uniform, min: -2, max: 6", stats.uniform(-2, 8)),
        ("normal, mean: 5, sd: 2", stats.norm(5, 2)),
        ("normal, mean: 5, sd: 2, min: 4, max: 9", stats.truncnorm(-0.5, 2, 5, 2)),
        ("weibull, shape: 2, scale: 5", stats.weibull_min(2, scale=5)),
        ("weibull, shape: 2, scale: 5, max: 6", stats.truncweibull_min(2, 0, 1.2, scale=5)),
    ],
)
def test_distributions(campaign, given, expected):
    drawn = every(campaign(f"samples: 2000\nrandom: {{a: {{kind: {given}}}}}"), "a")
    assert stats.kstest([value for (value,) in drawn], expected.cdf).pvalue > 0.01


def test_a_choice_is_even(campaign):
    drawn = every(campaign("samples: 900\nrandom: {a: {kind: choice, values: [x, 1, null]}}"), "a")
    assert [drawn.count((value,)) for value in ("x", 1, None)] == pytest.approx([300] * 3, abs=45)


@pytest.mark.parametrize(
    "value",
    [
        "sqp",
        "true",
        "NULL",
        "12",
        "1e3",
        "a: b",
        "",
        "é 'x' #",
        1e-7,
        1e22,
        None,
        [{"a": "2020-01-01"}],
    ],
)
def test_a_value_survives_the_command_line(value, tmp_path):
    document = Document(tmp_path, "{}")
    document.assign(shlex.split(shlex.quote(f"key={written(value)}"))[0])
    assert document.data == {"key": value}


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("grid:\n  environment.wnd_mps: [1]", "line 5, grid.environment.wnd_mps: unknown key. Did"),
        ("set:\n  duration_s: soon", "line 5, set.duration_s: should be a number"),
        ("grid: {seed: []}", "grid.seed: "),
        ("grid: {seed: 3}", "grid.seed: should be a list"),
        ("grid: {seed: {from: 3, to: 1}}", "`to` no less than `from`"),
        ("grid: {seed: {from: 0, to: 1e12}}", "more than 1,000,000 values"),
        ("grid: {seed: {start: 0}}", "{from: 0, to: 330, step: 30}"),
        ("samples: 2000\ngrid: {seed: {from: 1, to: 2000}}", "4,000,000 runs"),
        ("random: {a: {kind: normal, mean: 0, sd: 1}}", "samples: this is required"),
        ("samples: 1\nrandom: {a: {kind: gauss}}", "unknown kind 'gauss'"),
        ("samples: 1\nrandom: {a: {kind: uniform, min: 1, max: 1}}", "random.a.max: this must be"),
        ("samples: 1\nrandom: {a: {kind: normal, mean: 0, sd: 1, min: 50}}", "leave nothing"),
        ("grid: {start.east_m: [1], start: [{}]}", "would undo start.east_m"),
        ("grid: {a=b: [1]}", "expected a key of the world"),
        ("grid: {duration_s: [.inf]}", "finite"),
        ("set: {name: 2020-01-01}", "set.name: "),
        ("rank_by: energy", "Did you mean 'energy_wh'?"),
        ("grids: {}", "Did you mean 'grid'?"),
    ],
)
def test_a_bad_file_is_refused_before_anything_starts(cli, tmp_path, body, message):
    (tmp_path / "c.yaml").write_text(f"format: 1\nname: c\nworld: circuit\n{body}\n")
    result = cli("campaign", "c.yaml")
    assert result.exit_code == 2
    assert result.stderr.startswith("Error: c.yaml: ") and message in result.stderr, result.stderr
    assert not (tmp_path / "runs").exists()


@pytest.mark.parametrize("name", bundled("campaign"))
def test_bundled_campaigns_load(name):
    study = Campaign(name)
    study.check()
    assert study.count >= 50
