"""The first yardstick: read the CSV and sum each day in Decimal, checking nothing. Run as its own process."""

import csv
import sys
from collections import defaultdict
from decimal import Decimal
from pathlib import Path


def exceedances(materials_file: Path, usage_file: Path, limit: Decimal) -> int:
    with materials_file.open(encoding="utf-8", newline="") as file:
        per_gallon = {
            row["material"]: (
                Decimal(row["density_lb_gal"]) * Decimal(row["voc_wt_pct"]) / 100,
                1 - Decimal(row["water_vol_pct"]) / 100 if row["kind"] == "coating" else Decimal(0),
            )
            for row in csv.DictReader(file)
        }
    days: dict[tuple[str, str], list[Decimal]] = defaultdict(lambda: [Decimal(0), Decimal(0)])
    with usage_file.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            gallons, (voc, volume) = Decimal(row["quantity"]), per_gallon[row["material"]]
            sums = days[row["date"], row["line"]]
            sums[0] += gallons * voc
            sums[1] += gallons * volume
    return sum(voc / volume > limit for voc, volume in days.values())


if __name__ == "__main__":
    print(exceedances(Path(sys.argv[1]), Path(sys.argv[2]), Decimal(sys.argv[3])))
