"""Times pages and saving on the store that the environment names, and prints them as JSON."""

import json
import re
import sys
import time
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial
from statistics import median
from typing import TYPE_CHECKING

from benchmarks import data
from vocledger.cli.common import choose_plant

if TYPE_CHECKING:
    from django.test import Client

    from vocledger.accounts.models import Plant

SAVING = "Saving a day"
_REPEATS = 9


def main(line: str = "") -> None:
    """With a line, its pages. Without, saving today on one line after another."""
    plant = choose_plant(None)
    client = signed_in(plant)
    if line:
        figures = {name: _timed(partial(_get, client, url)) for name, url in _pages(plant, line).items()}
    else:
        figures = {SAVING: _timed(partial(_save_a_day, client, plant, iter(range(data.USUAL.lines))))}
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


def _pages(plant: "Plant", line: str) -> dict[str, str]:
    from django.urls import reverse

    from compliance.web import links

    return {
        "Overview": reverse("overview", args=[plant.pk]),
        "Daily log": links.log_url(plant.pk, line, plant.today()),
        "Day": links.day_url(plant.pk, line, data.last_day() - timedelta(30)),
        "Usage table": reverse("record-list", args=[plant.pk, "usage"]),
        "Deviations table": reverse("deviations", args=[plant.pk]),
        "Audit trail": reverse("audit-trail", args=[plant.pk]),
    }


def _timed(job: Callable[[], float]) -> tuple[float, int]:
    """The median of the seconds that the job reports, after a first run; and the queries of its last run."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    job()
    seconds = median(job() for _ in range(_REPEATS - 2))
    with CaptureQueriesContext(connection) as queries:
        job()
    return seconds, len(queries)


def _get(client: "Client", url: str) -> float:
    began = time.perf_counter()
    if (status := client.get(url).status_code) != 200:
        raise SystemExit(f"{url} answered {status}.")
    return time.perf_counter() - began


def _save_a_day(client: "Client", plant: "Plant", lines: Iterator[int]) -> float:
    """From sending the Daily log's eight rows until the page with their verdict has been drawn."""
    from compliance.web.links import log_url

    url = log_url(plant.pk, data.line_name(next(lines)), plant.today())
    form = dict(re.findall(r'name="(token|seen)" value="(\w+)"', client.get(url).content.decode()))
    for row, (material, *_figures) in enumerate(data.MATERIALS[: data.ROWS_A_DAY]):
        quantity = f"{10 + time.time_ns() % 997 / 100:.2f}"
        form |= {f"use-{row}-material": material, f"use-{row}-quantity": quantity, f"use-{row}-unit": "gal"}
    began = time.perf_counter()
    page = client.post(url, form, follow=True)
    seconds = time.perf_counter() - began
    if not page.redirect_chain or b"status-stale" in page.content or b"status-compliant" not in page.content:
        raise SystemExit(f"{url} did not show the day's verdict.")
    return seconds


if __name__ == "__main__":
    main(*sys.argv[1:])
