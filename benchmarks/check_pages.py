"""Times the Overview and Daily log on two SQLite stores, without and with checks, and prints JSON.

The stores take turns in one process, request by request, so that a machine's drift falls on both alike.
"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median

from benchmarks import data, site
from coatings.core.record_parser import parse_record
from coatings.records.checks import CheckResult
from vocledger.cli.common import choose_plant

SAVING = "Storing a row, and a result"
_TURNS = 25


def main(with_checks: str) -> None:
    """The store without checks is the environment's. `with_checks` is the other one's folder."""
    plant, line = choose_plant(None), data.line_name(0)
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    plain = Path(connection.settings_dict["NAME"])
    stores = plain, Path(with_checks) / plain.name

    def use(store: Path) -> None:
        connection.close()
        connection.queries_log.clear()
        connection.settings_dict["NAME"] = str(store)

    clients = {}
    for store in stores:
        use(store)
        clients[store] = site.signed_in(plant)
        site.keep_totals(plant)
    urls, runs = site.pages(plant, line), defaultdict(list)
    result = {"date": str(data.last_day()), "line": line, "check": "Containers closed", "result": "pass"}
    for _turn in range(_TURNS):
        for store in stores:
            use(store)
            began = site.clock()
            with CaptureQueriesContext(connection) as queries:
                site.add_a_row(plant, line, [parse_record(CheckResult, result)] * (store != plain))
            runs[store, SAVING].append((site.clock() - began, len(queries)))
            for when in "after a save", "again":
                for name in "Daily log", "Overview":
                    with CaptureQueriesContext(connection) as queries:
                        seconds = site.get(clients[store], urls[name])
                    runs[store, f"{name}, {when}"].append((seconds, len(queries)))
    figures = [
        {
            name: (median(one for one, _count in own), own[-1][1])
            for (of, name), own in runs.items()
            if of == store
        }
        for store in stores
    ]
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
