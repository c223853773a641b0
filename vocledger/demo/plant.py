"""The demo plant's lines and materials, and how their settings changed."""

from collections.abc import Iterator
from datetime import date, timedelta

from coatings.core.record import Record
from coatings.records.containers import Container
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.supply import FixedShares
from compliance.services.changes import Change
from vocledger.demo.calendar import DemoCalendar, moment
from vocledger.demo.sample_pdfs import paper
from vocledger.demo.steps import MANAGER, LedgerStep, row

NAME, PERMIT = "Example Laminating (made-up data)", "0000-000-0000-DEMO"

PANEL, GASKET, FOIL, TAPE = "Panel Laminator", "Gasket Coater", "Foil Laminator", "Tape Coater"
BOOTH_A, BOOTH_B, KITCHEN = "Spray Booth A", "Spray Booth B", "Glue Kitchen"
LINES = (PANEL, GASKET, FOIL, TAPE, BOOTH_A, BOOTH_B)

AQUA, GRIP, WOOD, RUBBER = "AquaTack 210", "GripFast 88", "WoodSet PVA", "RubberBond 540"
FOIL_BOND, PSA, VINYL, SEAT_MIX = "FoilBond 31", "TapeTack 7300", "VinylGrip WB", "Seat Mix"
TOLUENE, MEK, HEPTANE, WASH = "Toluene", "MEK", "Heptane", "Gun Wash"

# How many months ago the booths' day shares gave way to fixed ones.
FIXED_SHARES_SINCE = 3

_SETTINGS: dict[str, dict[str, object]] = {
    PANEL: {"category": "contact-adhesive", "other_categories": "wood"},
    GASKET: {"category": "rubber", "control": "thermal", "hours": "06:00-18:00"},
    FOIL: {
        "category": "metal",
        "control": "catalytic",
        "hours": "06:00-15:00",
        "option": "overall_control",
        "approval": "Permit condition 3.4",
    },
    TAPE: {"category": "other-substrates", "control": "recovery"},
    BOOTH_A: {"category": "flexible-vinyl", "system": KITCHEN},
    BOOTH_B: {"category": "flexible-vinyl", "system": KITCHEN, "option": "each_coating"},
}
# Each is stated in another of the forms that data sheets use.
_SHEETS: dict[str, dict[str, object]] = {
    AQUA: {"density_lb_gal": 8.9, "voc_wt_pct": 4.5, "water_wt_pct": 48, "solids_vol_pct": 43},
    GRIP: {"density_lb_gal": 7.1, "voc_lb_gal": 5.3, "water_vol_pct": 0, "solids_vol_pct": 18},
    WOOD: {"specific_gravity": 1.09, "voc_g_l": 10, "water_wt_pct": 52},
    RUBBER: {"density_lb_gal": 7.4, "solids_wt_pct": 26, "water_wt_pct": 0, "solids_vol_pct": 19},
    FOIL_BOND: {"density_kg_l": 0.93, "voc_wt_pct": "62-66", "water_wt_pct": 0, "solids_vol_pct": 29},
    PSA: {"density_lb_gal": 7.3, "volatile_wt_pct": 60, "water_wt_pct": 0, "solids_vol_pct": 35},
    VINYL: {"density_lb_gal": 8.7, "voc_lb_gal": 0.62, "voc_less_water_lb_gal": 1.24},
    "FoamBond Resin": {"density_lb_gal": 8.6, "voc_less_water_lb_gal": 1.5, "water_vol_pct": 40},
    "FoamBond Hardener": {"density_lb_gal": 9.4, "voc_wt_pct": 15, "water_wt_pct": 0},
}
_SOLVENTS = (
    (TOLUENE, "diluent", 7.23),
    (MEK, "diluent", 6.71),
    (HEPTANE, "diluent", 5.71),
    ("Butyl Acetate", "diluent", 7.35),
    (WASH, "cleanup", 6.8),
)


def setting_up(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    """Yield the entries that set up the lines, materials, mix and containers, on the eve of the first day."""
    at, start = moment(calendar.start - timedelta(1), "10:00"), calendar.start
    on_solids = _line(GASKET, start, basis="solids", limit_lb_gal=4.8, approval="Permit condition 3.2")
    lines = [on_solids if name == GASKET else _line(name, start) for name in LINES]
    yield LedgerStep(at, MANAGER, Change(add=lines))
    for name in _SHEETS:
        yield LedgerStep(at, MANAGER, with_paper(f"Data sheet, {name}", _coating(name)))
    solvents = [row(Material, material=n, kind=kind, density_lb_gal=lb) for n, kind, lb in _SOLVENTS]
    yield LedgerStep(at, MANAGER, with_paper("Data sheets, solvents", *solvents))
    recipe = "FoamBond Resin=4; FoamBond Hardener=1; Butyl Acetate=2%"
    yield LedgerStep(at, MANAGER, Change(add=[row(Mix, mix=SEAT_MIX, recipe=recipe, measured_by="volume")]))
    sizes = ((SEAT_MIX, 5.1), (WOOD, 5))
    pails = [row(Container, material=name, container="pail", holds=gal, unit="gal") for name, gal in sizes]
    yield LedgerStep(at, MANAGER, Change(add=pails))


def later_settings(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    """Yield the later changes of settings, each entered on the eve of the day from which it holds."""
    month, letter = calendar.month, "Director's letter DEMO-"
    fixed = row(
        FixedShares,
        system=KITCHEN,
        effective=month(FIXED_SHARES_SINCE),
        shares_pct=f"{BOOTH_A}=60; {BOOTH_B}=40",
        approval=f"{letter}3",
    )
    papers: dict[str, Record] = {
        "Approval of monthly averaging": _line(TAPE, month(12), averaging="month", approval=f"{letter}1"),
        "Permit amendment": _line(GASKET, month(11)),
        f"Revised data sheet, {GRIP}": _coating(GRIP, effective=month(9), voc_lb_gal=5.2),
        "Approval of 7-day averaging": _line(TAPE, month(8), averaging="7 days", approval=f"{letter}2"),
        "Approval of fixed shares": fixed,
    }
    for title, record in papers.items():
        assert record.day
        yield LedgerStep(moment(record.day - timedelta(1), "10:00"), MANAGER, with_paper(title, record))


def with_paper(title: str, *records: Record) -> Change:
    return Change(add=records, attachment=paper(title, records))


def _line(name: str, effective: date, **changed: object) -> LineSettings:
    usual = {"line": name, "effective": effective, "days": "Mon-Fri", "limit_confirmed": "yes"}
    return row(LineSettings, **(usual | _SETTINGS[name] | changed))


def _coating(name: str, **changed: object) -> Material:
    return row(Material, material=name, manufacturer="Made-up Adhesives", **(_SHEETS[name] | changed))
