"""A campaign's page, from rows that no run had to make."""

from seahold.report.campaign import campaign_page
from seahold.report.page import Text
from seahold.tools.campaigns.campaign import Campaign
from seahold.tools.campaigns.digest import Digest

FILE = """
format: 1
name: c
world: circuit
cases: [{}, {faults: [{kind: gnss_loss, at_s: 60}]}]
grid: {environment.wind_mps: [0, 5]}
"""


def test_numbered_colours_are_explained_and_figures_keep_their_capitals(tmp_path):
    (tmp_path / "c.yaml").write_text(FILE)
    campaign = Campaign(tmp_path / "c.yaml")
    row = {"completed": True, "error": None, "events": [], "command": "", "cross_track_rms_m": 1.0}
    rows = [{**row, "run": run, "settings": campaign.settings(run)} for run in range(1, 5)]
    sections = campaign_page(Digest(campaign, rows)).sections
    text = " ".join(b.text for s in sections for b in s.blocks if isinstance(b, Text))
    assert 'faults 2 is [{"kind": "gnss_loss", "at_s": 60}]' in text
    assert "RMS cross-track 1.00 m" in text
