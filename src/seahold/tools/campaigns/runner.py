"""Runs what a campaign's journal still lacks."""

from __future__ import annotations

import json
from collections.abc import Callable

from seahold.sim.result import Progress
from seahold.tools.campaigns.campaign import Campaign
from seahold.tools.campaigns.cluster import connect
from seahold.tools.campaigns.engine import Engine
from seahold.tools.campaigns.file_transfer import FileRecorder
from seahold.tools.campaigns.journal import Journal
from seahold.tools.campaigns.worker import VERSION


def identity(campaign: Campaign) -> str:
    """What must be the same for runs to be carried over, besides the files that they read."""
    content = campaign.file.model_dump(exclude={"name", "description", "rank_by"})
    return json.dumps([VERSION, campaign.world, content, *campaign.parts])


def finish(
    campaign: Campaign,
    journal: Journal,
    files: FileRecorder,
    scheduler: str | None,
    workers: int | None,
    progress: Progress,
    tell: Callable[[str], None],
) -> None:
    done, count = len(journal), campaign.count
    if done == count:
        return
    numbers = (number for number in range(1, count + 1) if not journal.has(number))
    jobs = ((number, campaign.request(number)) for number in numbers)
    with connect(scheduler, workers, count - done) as client:
        for rows in Engine(client, files, tell).run(jobs, count - done):
            named = {n: {"run": n, "settings": campaign.settings(n), **rows[n]} for n in rows}
            journal.add(named, files.digests)
            done += len(rows)
            progress(done / count, f"{done:,} of {count:,} runs")
