"""Asks the site for five long PDFs, and prints its process's megabytes before and after them as JSON."""

import json
import os
import subprocess
from datetime import timedelta

from benchmarks import data, site
from vocledger.cli.common import choose_plant

ROWS = 4_500


def main() -> None:
    plant = choose_plant(None)
    client, last = site.signed_in(plant), data.last_day()
    first = last - timedelta(ROWS // data.USUAL.lines - 1)
    page = f"/plants/{plant.pk}/reports/daily/?from={first}&to={last}"
    client.get(page)
    before = _megabytes()
    for _ in range(5):
        if not client.get(f"{page}&format=pdf").getvalue().startswith(b"%PDF"):
            raise SystemExit(f"{page} gave no PDF.")
    print(json.dumps([before, _megabytes()]))


def _megabytes() -> float:
    """This process's resident memory. Its peak would count that of its children."""
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(os.getpid())])) / 1024


if __name__ == "__main__":
    main()
