"""Times pages or saving on the store that the environment names, and prints the figures as JSON."""

import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import partial
from statistics import median
from typing import TYPE_CHECKING

from benchmarks import data, stopwatch
from coatings.core.record import Record
from coatings.core.record_parser import parse_record
from coatings.records.usage import Usage
from vocledger.cli.common import choose_plant

if TYPE_CHECKING:
    from django.test import Client

    from vocledger.accounts.models import Plant

SAVING = "Saving a day"
DAILY_PAGES = ("Overview", "Daily log", "Day", "Deviations")
_REPEATS = 5
clock = time.process_time if stopwatch.PROCESSOR_TIME in os.environ else time.perf_counter


def main(job: str, line: str = "", *names: str) -> None:
    """Time one job on the site, and print the figures as JSON.

    `warm` or `cold` times the named pages of a line, or all. `saving` enters today on line after line.
    """
    plant = choose_plant(None)
    client = signed_in(plant)
    keep_totals(plant)
    if job == "saving":
        figures = {SAVING: _timed(partial(_save_a_day, client, plant, iter(range(data.USUAL.lines))))}
    else:
        prepare = partial(add_a_row, plant, line) if job == "cold" else None
        urls = pages(plant, line)
        figures = {name: _timed(partial(get, client, urls[name]), prepare) for name in names or urls}
    print(json.dumps(figures))


def signed_in(plant: "Plant") -> "Client":
    from django.test import Client

    from vocledger.administration.plants import add_account

    known = plant.memberships.first() or add_account(
        plant, "benchmark", "manager", "a password for made-up data"
    )
    client = Client(headers={"host": "localhost"})
    client.force_login(known.user)
    return client


def keep_totals(plant: "Plant") -> None:
    """Do the job's work, so that the Totals page is timed with its figures and not while it waits."""
    from compliance.results import totals

    totals.catch_up(plant)


def pages(plant: "Plant", line: str) -> dict[str, str]:
    from django.urls import reverse

    from compliance.web import links

    return {
        "Overview": reverse("overview", args=[plant.pk]),
        "Daily log": links.log_url(plant.pk, line, plant.today()),
        "Day": links.day_url(plant.pk, line, data.last_day() - timedelta(30)),
        "Deviations": reverse("deviations", args=[plant.pk]),
        "Totals": reverse("totals", args=[plant.pk]),
        "Usage table": reverse("record-list", args=[plant.pk, "usage"]),
        "Audit trail": reverse("audit-trail", args=[plant.pk]),
    }


def _timed(job: Callable[[], float], prepare: Callable[[], None] | None = None) -> tuple[float, int]:
    """The median of the seconds that the job reports, and its queries. A first run loads the code."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    runs = []
    for _ in range(_REPEATS + 1):
        if prepare:
            prepare()
        with CaptureQueriesContext(connection) as queries:
            runs.append(job())
    return median(runs[1:]), len(queries)


def add_a_row(plant: "Plant", line: str, more: Sequence[Record] = ()) -> None:
    """Save one more row on the last imported day, which leaves the Daily log for today as it was."""
    from compliance.services.changes import Change, record
    from vocledger.ledger.chain import COMMAND_LINE

    row = {"date": str(data.last_day()), "line": line, "material": "Adhesive 1", "unit": "lb"}
    record(plant, COMMAND_LINE, Change(add=[parse_record(Usage, row | {"quantity": _a_quantity()}), *more]))


def _a_quantity() -> str:
    return f"{10 + time.time_ns() % 997 / 100:.2f}"


def get(client: "Client", url: str) -> float:
    began = clock()
    if (status := client.get(url).status_code) != 200:
        raise SystemExit(f"{url} answered {status}.")
    return clock() - began


def _save_a_day(client: "Client", plant: "Plant", lines: Iterator[int]) -> float:
    """Time a save, from sending the Daily log's first eight rows until their verdict's page is drawn."""
    from compliance.web.links import log_url

    url = log_url(plant.pk, data.line_name(next(lines)), plant.today())
    fields = r'name="(token|seen|[\w-]+_FORMS|use-\d+-material)" value="([^"]*)"'
    form = dict(re.findall(fields, client.get(url).content.decode()))
    for row in range(data.ROWS_A_DAY):
        form |= {f"use-{row}-quantity": _a_quantity(), f"use-{row}-unit": "gal"}
    began = clock()
    page = client.post(url, form, follow=True)
    seconds = clock() - began
    if not page.redirect_chain or b"status-stale" in page.content or b"status-compliant" not in page.content:
        raise SystemExit(f"{url} did not show the day's verdict.")
    return seconds


if __name__ == "__main__":
    main(*sys.argv[1:])
