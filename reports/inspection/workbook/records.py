"""The workbook's sheets of records: usage, solvent recovered, and the shares of a supply.

Formulas find rows by numbers, never by names, in which a spreadsheet takes `*`, `?` or `=` for a pattern.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from coatings.core.figures import fixed
from coatings.core.names import name_key
from coatings.core.units import GAL_PER_UNIT, LB_PER_UNIT
from coatings.records.lines import LineSettings
from coatings.records.materials import SOURCES, Material
from coatings.records.supply import Share
from compliance.rules.uses import counts
from compliance.rules.workings import LimitGroup, Recovered, Split, Use, Workings
from reports.inspection.workbook.sheets import DATE, EXACT, POUNDS, WHOLE, Cell, Formula, SheetColumn, worked

UNASSIGNED, NOT_SPLIT = "unassigned", "not split"
# A day of a line is one number, in which the days of a period are neighbours.
DAY_KEY = "{line_number}*1000000+"

WHICH_DAY = {"date": SheetColumn("Date", DATE), "line": SheetColumn("Line", width=22)}
KEYS = {
    "line_number": SheetColumn("Line number", WHOLE, 9),
    "key": worked("Day key", WHOLE, DAY_KEY + "{date}"),
}
UNITS = {
    "unit": SheetColumn("Unit"),
    "gal": SheetColumn("Gallons in one", width=24),
    "lb": SheetColumn("Pounds in one", width=24),
}
_GAL, _LB = (f"INDEX(units_{name},MATCH({{unit}},units_unit,0))" for name in ("gal", "lb"))
_SHARE = Formula("SUMIFS(shares_weight,shares_line_number,{line_number})/SUM(shares_weight)")
_IS_KNOWN = "OR(ISNUMBER({density}),ISNUMBER({voc_stated}))"
_IF_COATING = 'IF(AND({kind}="coating",ISNUMBER({gallons})),%s,"")'

USAGE = {
    **WHICH_DAY,
    "record": SheetColumn("Record", WHOLE, 9),
    "material": SheetColumn("Material", width=24),
    "batch": SheetColumn("Batch"),
    "kind": SheetColumn("Kind", width=10),
    "quantity": SheetColumn("Quantity", POUNDS),
    "unit": SheetColumn("Unit", width=7),
    "measurement": SheetColumn("Readings or containers that give it", width=30),
    "share": worked("This line's share of it", EXACT),
    "density": SheetColumn("Density D, lb/gal", EXACT),
    "voc_share": SheetColumn("VOC by weight, Wo", EXACT),
    "voc_stated": SheetColumn("VOC where there is no density, lb/gal", EXACT),
    "water": SheetColumn("Water by volume, Bw", EXACT),
    "exempt": SheetColumn("Exempt solvents by volume", EXACT),
    "solids_share": SheetColumn("Solids by volume", EXACT),
    "source": SheetColumn("Source of the composition", width=42),
    "limit": SheetColumn("Under the limit of, lb/gal"),
    "coating": SheetColumn("Coating number, if each is judged alone", WHOLE),
    "needs": SheetColumn("The line also needs", width=14),
    "counts": worked("Counts (1) or not (0)", WHOLE, 'IF(OR({kind}="cleanup",{quantity}=0,{share}=0),0,1)'),
    "problem": worked(
        "Problem",
        width=16,
        formula=f'IF({{counts}}=0,"",IF({{share}}="{NOT_SPLIT}","{NOT_SPLIT}",IF(OR(NOT({_IS_KNOWN}),'
        'AND(ISNUMBER(FIND("solids",{needs})),N({solids_share})=0),AND(ISNUMBER(FIND("exempt",{needs})),'
        'OR(NOT(ISNUMBER({exempt})),1-{water}-N({exempt})<=tolerance))),"no composition",'
        f'IF({{limit}}="{UNASSIGNED}","{UNASSIGNED}",""))))',
    ),
    "gallons": worked(
        "Used L, gal",
        POUNDS,
        f"IF(AND({{counts}}=1,ISNUMBER({{share}}),{_IS_KNOWN}),"
        f'{{quantity}}*{{share}}*({_GAL}+IF({_LB}>0,{_LB}/{{density}},0)),"")',
    ),
    "voc": worked(
        "VOC L·D·Wo, lb",
        POUNDS,
        'IF(ISNUMBER({gallons}),{gallons}*IF(ISNUMBER({density}),{density}*{voc_share},{voc_stated}),"")',
    ),
    "less_water": worked("Less water L·(1−Bw), gal", POUNDS, _IF_COATING % "{gallons}*(1-{water})"),
    "less_exempt": worked(
        "Less water and exempt, gal", POUNDS, _IF_COATING % "{gallons}*MAX(1-{water}-N({exempt}),0)"
    ),
    "solids": worked(
        "Solids, gal", POUNDS, _IF_COATING % 'IF(N({solids_share})=0,"unknown",{gallons}*{solids_share})'
    ),
    **KEYS,
}
RECOVERY = {
    **WHICH_DAY,
    "record": SheetColumn("Record", WHOLE, 9),
    "quantity": SheetColumn("Recovered", POUNDS),
    "unit": SheetColumn("Unit", width=7),
    "density": SheetColumn("Density Dr, lb/gal", EXACT),
    "voc_share": SheetColumn("VOC by weight", EXACT),
    "source": SheetColumn("Source of what the record does not state", width=42),
    "voc": worked(
        "VOC recovered Mr, lb",
        POUNDS,
        f"IF({{quantity}}=0,0,IF(AND(ISNUMBER({{voc_share}}),OR({_LB}>0,ISNUMBER({{density}}))),"
        f'{{quantity}}*({_LB}+{_GAL}*N({{density}}))*{{voc_share}},"unknown"))',
    ),
    **KEYS,
}
SHARES = {
    **WHICH_DAY,
    "system": SheetColumn("Shared supply", width=22),
    "record": SheetColumn("Record", WHOLE, 9),
    "area": SheetColumn("Area coated, ft²", POUNDS, 14),
    "dry_weight": SheetColumn("Dry weight, lb/ft²", EXACT),
    "fixed": SheetColumn("Fixed share, %"),
    "weight": worked("Weight in the split", POUNDS, "IF(ISNUMBER({fixed}),{fixed},{area}*{dry_weight})"),
    "line_number": KEYS["line_number"],
}


def unit_rows() -> Iterator[dict[str, Cell]]:
    for unit in (*GAL_PER_UNIT, *LB_PER_UNIT):
        yield {"unit": unit, "gal": GAL_PER_UNIT.get(unit, 0), "lb": LB_PER_UNIT.get(unit, 0)}


def share_rows(split: Split, day: date, shares: Sequence[Share]) -> Iterator[dict[str, Cell]]:
    whose: dict[str, Cell] = {"date": day, "system": split.system}
    if split.is_fixed:
        for line, percent in split.weights.items():
            yield whose | {"line": line, "record": split.records[0], "fixed": percent}
    for share in shares:
        figures = {"area": share.area_ft2.value, "dry_weight": share.dry_weight_lb_ft2.value}
        yield {**whose, **figures, "line": share.line, "record": share.origin.number}


def usage_rows(
    settings: LineSettings, workings: Workings, materials: Mapping[int, Material], measured: Mapping[int, str]
) -> Iterator[dict[str, Cell]]:
    """Yield a day's rows. `measured` has the arithmetic behind a record's quantity, by its number."""
    needs = _needs(settings)

    def cells(use: Use, **more: Cell) -> dict[str, Cell]:
        stated: dict[str, Cell] = {
            "record": use.record,
            "material": use.material,
            "batch": use.batch,
            "kind": use.kind,
            "quantity": use.quantity.value,
            "unit": use.unit,
            "measurement": measured.get(use.record, ""),
            "share": 1 if use.share is None else _SHARE,
            "needs": needs if use.kind == "coating" else "",
        }
        return stated | _composition(use, materials) | more

    for group in workings.groups:
        for use in group.uses:
            yield cells(use, limit=group.limit.value, coating=_coating_number(group, use))
    yield from (cells(use, limit=UNASSIGNED) for use in workings.unassigned)
    yield from (cells(use, share=NOT_SPLIT) if counts(use) else cells(use) for use in workings.aside)


def recovery_cells(recovered: Recovered, materials: Mapping[int, Material]) -> dict[str, Cell]:
    return {
        "record": recovered.record,
        "quantity": recovered.quantity.value,
        "unit": recovered.unit,
        "density": recovered.density_lb_gal,
        "voc_share": recovered.voc_share,
        "source": _source(materials[recovered.composition_record]) if recovered.composition_record else "",
    }


def _needs(settings: LineSettings) -> str:
    needed = {"solids": settings.basis == "solids", "exempt": settings.exempt_as_water}
    return ", ".join(name for name, is_so in needed.items() if is_so)


def _composition(use: Use, materials: Mapping[int, Material]) -> dict[str, Cell]:
    if (composition := use.composition) is None:
        return {"source": "None is in force"}
    return {
        "density": composition.density_lb_gal,
        "voc_share": composition.voc_by_weight,
        "voc_stated": None if composition.density_lb_gal else composition.voc_lb_gal,
        "water": composition.water,
        "exempt": composition.exempt,
        "solids_share": composition.solids,
        "source": _source(materials[composition.record])
        + (f"; water not known, at most {fixed(composition.wettest[0], 4)}" if composition.wettest else ""),
    }


def _source(material: Material) -> str:
    dated = f" of {material.effective}" if material.effective else ""
    batch = f", batch {material.batch}" if material.batch else ""
    return f"{SOURCES[material.source]}{dated}{batch}, record {material.origin.number}"


def _coating_number(group: LimitGroup, use: Use) -> int | str | None:
    """Which of the day's coatings the row belongs to, on a line that judges each by itself."""
    numbers = {name_key(pool.coating): number for number, pool in enumerate(group.pools, 1)}
    if not numbers:
        return None
    coatings = [use] if use.kind == "coating" else [one for one in group.uses if _went_into(use, one)]
    found = {numbers[name_key(one.mix or one.material)] for one in coatings} or set(numbers.values())
    return found.pop() if len(found) == 1 else UNASSIGNED


def _went_into(diluent: Use, other: Use) -> bool:
    names = (other.mix,) if diluent.mix else (other.material, other.mix)
    wanted = name_key(diluent.mix or diluent.added_to)
    return other.kind == "coating" and bool(wanted) and wanted in map(name_key, names)
