"""Random records in random forms come back the same, and random damage is refused without a crash."""

import csv
import io
import random
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from coatings.reading.reader import KnownNames
from tests.coatings.reading.forms import KNOWN, damaged, ods, read, records, xlsx
from vocledger.formula_escape import guard

HEADERS = {
    "date": ["date", "Date", "DATE USED", "Production Date"],
    "line": ["line", "Coating Line", "Line #", "Machine"],
    "material": ["material", "Product Name", "Adhesive"],
    "quantity": ["quantity", "Qty Used", "Amount"],
    "unit": ["unit", "UOM", "Units"],
}
UNITS = {"gal": ["gal", "Gallons", "GAL."], "lb": ["lb", "lbs", "Pounds"], "L": ["L", "litres"]}
DATES = [
    "%Y-%m-%d",
    "%m/%d/%Y",
    "%d/%m/%Y",
    "%d.%m.%y",
    "%d-%b-%y",
    "%B %d, %Y",
    "%Y%m%d",
    "serial",
    "stored",
]
NUMBERS = ["plain", "grouped", "continental", "stored"]


def random_uses(chance):
    """The first has a day past the 12th and two decimals, so that the file can tell its own conventions."""
    uses = [(date(2025, 3, 13), "Laminator", "Aqua 40", Decimal("10.25"), "gal")]
    for _ in range(chance.randrange(25)):
        day = date(2024, 1, 1) + timedelta(chance.randrange(700))
        quantity = Decimal(chance.randrange(1, 10 ** chance.randrange(1, 8))).scaleb(-chance.randrange(4))
        uses.append(
            (
                day,
                chance.choice(KNOWN.lines),
                chance.choice(KNOWN.materials),
                quantity,
                chance.choice([*UNITS]),
            )
        )
    chance.shuffle(uses)
    return uses


def write_date(day, form):
    if form == "serial":
        return str((day - date(1899, 12, 30)).days)
    return day if form == "stored" else day.strftime(form)


def write_number(number, form):
    grouped = f"{number:,f}"
    continental = grouped.translate(str.maketrans(",.", ".,"))
    return {"plain": f"{number:f}", "grouped": grouped, "continental": continental, "stored": float(number)}[
        form
    ]


def long_table(chance, uses, dates, numbers):
    names = chance.sample([*HEADERS], 5)
    is_unit_in_cell = numbers != "stored" and chance.random() < 0.3
    names = [name for name in names if not (is_unit_in_cell and name == "unit")]
    table = [[chance.choice(HEADERS[name]) for name in names]]
    for day, line, material, quantity, unit in uses:
        amount, spelled = write_number(quantity, numbers), chance.choice(UNITS[unit])
        cells = {"date": write_date(day, dates), "line": line, "material": material, "unit": spelled}
        cells["quantity"] = f"{amount} {spelled}" if is_unit_in_cell else amount
        table.append([cells[name] for name in names])
    return table


def wide_table(chance, uses, dates, numbers):
    columns = sorted({(use[2], use[4]) for use in uses})
    table = [["Date", "Line", *(f"{material} ({chance.choice(UNITS[unit])})" for material, unit in columns)]]
    for day, line, material, quantity, unit in uses:
        amounts = [
            write_number(quantity, numbers) if column == (material, unit) else "" for column in columns
        ]
        table.append([write_date(day, dates), line, *amounts])
    return table


def untidy(chance, table):
    header, *body = table
    for extra in ([], header, ["Total", *[""] * (len(header) - 1)]):
        if chance.random() < 0.4:
            body.insert(chance.randrange(len(body) + 1), extra)
    if chance.random() < 0.4:
        body = [
            [*row, "Operator" if row is header else "A. B."] if len(row) and row[0] != "Total" else row
            for row in body
        ]
        header = [*header, "Operator"]
    margin = [""] * chance.randrange(2)
    return [margin + row for row in [*chance.choice([[], [["Adhesive log"], []]]), header, *body]]


def as_text(chance, table):
    text = io.StringIO()
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    end = chance.choice(["\n", "\r\n", "\r"])
    csv.writer(text, delimiter=chance.choice(",;\t|"), lineterminator=end, quoting=quoting).writerows(table)
    return text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def random_file(chance, uses):
    container = chance.choice(["text", "text", "xlsx", "ods"])
    stop = -1 if container == "text" else None
    layout = chance.choice([long_table, wide_table])
    table = untidy(chance, layout(chance, uses, chance.choice(DATES[:stop]), chance.choice(NUMBERS[:stop])))
    return as_text(chance, table) if container == "text" else {"xlsx": xlsx, "ods": ods}[container](table)


@pytest.mark.parametrize("seed", range(150))
def test_random_records_in_random_forms_come_back(seed):
    chance = random.Random(seed)
    uses = random_uses(chance)
    found = records(random_file(chance, uses))
    assert [(r.date, r.line, r.material, r.quantity.value, r.unit) for r in found] == [
        (day, line, material, Fraction(quantity), unit) for day, line, material, quantity, unit in uses
    ]


AWKWARD_NAMES = [
    "Total", "Line", "Date", "Material", "Coater", "Adhesive", "Solvent", "Average", "Max", "gal", "F",
    "=SUM(1)", "-", "Note: A", "#1", "(old)", "3/13/2025", "March", "Line: 2", "Summary",
    "1", "12.5", "a, b; c", '"', "Qty", "%",
]  # fmt: skip
CLEAN_FILES = {
    "line,category,averaging,system": "{a}|metal|day|{b}",
    "line,limit_lb_gal": "{a}|2.1",
    "material,kind,density_lb_gal,manufacturer": "{a}|coating|9|{b}",
    "material,density_lb_gal,voc_wt_pct,water_vol_pct": "{a}|9|4|50",
    "mix,recipe,measured_by": "{a}|Glue=1|volume",
    "date,line,material,quantity,unit,note": "2025-03-13|{a}|{b}|0|gal|{a}",
    "date,line,idle_reason": "2025-03-13|{a}|{b}",
    "date,line,recovered,unit": "2025-03-13|{a}|0|lb",
    "time,line,sensor,temperature,unit": "2025-03-13 07:00|{a}|firebox|0|C",
    "line,start,cause": "{a}|2025-03-13 07:00|{b}",
    "cap_tons,line": "9|{a}",
}


@pytest.mark.parametrize("header", CLEAN_FILES)
def test_no_name_makes_a_clean_row_look_like_something_else(header):
    chance = random.Random(header)
    for name in AWKWARD_NAMES:
        pairs = [(name, chance.choice(AWKWARD_NAMES)) for _ in range(chance.randint(1, 3))]
        table = [[guard(cell.format(a=a, b=b)) for cell in CLEAN_FILES[header].split("|")] for a, b in pairs]
        text = io.StringIO()
        csv.writer(text).writerows([header.split(","), *table])
        known = KnownNames(lines=[name], materials=[b for _a, b in pairs])
        assert len(records(text.getvalue(), known=known)) == len(table), text.getvalue()


@pytest.mark.parametrize("seed", range(40))
def test_random_damage_never_gives_a_traceback(seed):
    chance = random.Random(seed)
    content = random_file(chance, random_uses(chance))
    for _ in range(8):
        result = read(damaged(chance, content))
        assert result.records[0] or result.problems or result.warnings
        assert bool(result.problems) == bool(result.refused_kinds)
