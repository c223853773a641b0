"""What the demo plant keeps for its permit's totals: ingredients, caps, waste and sources with no limit."""

from collections.abc import Iterator
from datetime import date, timedelta
from random import Random

from coatings.core.record import Record
from coatings.records.caps import Cap
from coatings.records.ingredients import Ingredient
from coatings.records.lines import LineSettings
from coatings.records.totals import StatedTotal, Waste
from coatings.records.usage import Usage
from compliance.rules.monthly import month_end, month_of, months_from
from compliance.services.changes import Change
from vocledger.demo import plant
from vocledger.demo.calendar import DemoCalendar, moment
from vocledger.demo.steps import MANAGER, LedgerStep, row

WASHER = "Parts Washer"
# Each material's ingredients, as (name, percentage by weight).
_INGREDIENTS = {
    plant.AQUA: (("Vinyl acetate", "0.1-0.5"), ("Methanol", "0.3")),
    plant.GRIP: (("Toluene", "20-30"), ("n-Hexane", "10-15"), ("Acetone", "5-10")),
    plant.RUBBER: (("Toluene", "40-50"), ("Xylene", "5-10"), ("Ethylbenzene", "1-2")),
    plant.FOIL_BOND: (("MIBK", "5-10"),),
    plant.PSA: (("Toluene", "10-20"), ("n-Hexane", "1-5")),
    plant.TOLUENE: (("Toluene", "100"),),
    plant.WASH: (("Xylene", "20-30"), ("Methanol", "5-10")),
}
_WITH_NO_HAP = (plant.WOOD, plant.VINYL, "FoamBond Resin", plant.MEK, plant.HEPTANE, "Butyl Acetate")
_CAPS: tuple[dict[str, object], ...] = (
    {"name": "Single HAP", "measure": "each_hap", "cap": 10, "cap_unit": "tons", "permit_condition": "2.2"},
    {"name": "All HAP", "measure": "hap", "cap": 25, "cap_unit": "tons", "permit_condition": "2.2"},
    {"name": "Wash solvent", "measure": "material", "counted": "used", "materials": plant.WASH, "cap": 80,
     "cap_unit": "gal", "period": "month", "permit_condition": "2.3"},
    {"name": "VOC a day", "line": plant.PANEL, "cap": 100, "cap_unit": "lb", "period": "day",
     "permit_condition": "2.4"},
)  # fmt: skip


def steps(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    eve = moment(calendar.start - timedelta(1), "11:00")
    washer = row(
        LineSettings,
        line=WASHER,
        option="totals_only",
        effective=calendar.start,
        approval="Permit condition 2.5",
    )
    yield LedgerStep(eve, MANAGER, Change(add=[washer, *(row(Cap, **cap) for cap in _CAPS)]))
    yield LedgerStep(eve, MANAGER, Change(add=list(_ingredients())))
    yield LedgerStep(eve, MANAGER, Change(add=list(_opening_months(calendar.start))))
    for months_ago in (9, 5, 2):
        day = month_end(calendar.month(months_ago))
        waste = row(
            Waste, date=day, line=plant.PANEL, shipped=8, unit="gal", density_lb_gal=7.1, voc_wt_pct="60-70",
            hap_wt_pct="Toluene=15; Xylenes=10", manifest=f"DEMO-{day:%y%m}", approval="Permit condition 2.6",
        )  # fmt: skip
        title = f"Manifest and analysis, {waste.manifest}"
        yield LedgerStep(moment(day, "16:00"), MANAGER, plant.with_paper(title, waste))


def washer_entry(day: date) -> list[Record]:
    """Return the parts washer's usage for the day. It has some only on a month's last day."""
    gallons = Random(f"{WASHER} {day}").randint(8, 14)
    entry = row(Usage, date=day, line=WASHER, material=plant.WASH, quantity=gallons, unit="gal")
    return [entry] if day == month_end(day) else []


def _ingredients() -> Iterator[Ingredient]:
    for material, rows in _INGREDIENTS.items():
        yield from (row(Ingredient, material=material, ingredient=name, wt_pct=pct) for name, pct in rows)
    yield from (row(Ingredient, material=material, ingredient="none") for material in _WITH_NO_HAP)
    reacts = {"emitted_pct": 1, "approval": "Permit condition 2.7"}
    yield row(Ingredient, material="FoamBond Hardener", ingredient="MDI", wt_pct="30-60", **reacts)


def _opening_months(start: date) -> Iterator[StatedTotal]:
    for month in months_from(month_of(start, -11), month_of(start, -1)):
        activity = Random(str(month)).uniform(0.9, 1.05)
        for pollutant, pounds in (("VOC", 4300), ("HAP", 1500), ("Toluene", 1130), ("n-Hexane", 270)):
            stated = {
                "month": f"{month:%Y-%m}",
                "pollutant": pollutant,
                "emitted_lb": round(pounds * activity),
            }
            yield row(StatedTotal, **stated, basis="The plant's earlier workbook")
