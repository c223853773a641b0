"""Typeset data sheets of made-up products, for the demo, the tests and the benchmark."""

import json

import typst

_TEMPLATE = b"""
#let sheet = json(bytes(sys.inputs.sheet))
#set document(date: none)
#set page("us-letter", margin: 40pt)
#set text(size: 9pt, font: sheet.font, hyphenate: false)
#set block(spacing: 6pt)
#for row in sheet.rows {
  if row == ("PAGE",) { pagebreak() }
  else if row.len() == 1 and row.first().starts-with("# ") { heading(level: 2, row.first().slice(2)) }
  else if row.len() == 1 { block(row.first()) }
  else { grid(columns: (1fr,) * calc.max(row.len(), 3), column-gutter: 14pt, ..row) }
}
"""
MADE_UP = "This sheet is made up for the vocledger demo. It describes no real product."
_SAFETY = """
# SAFETY DATA SHEET
{made_up}
# 1. Identification
Product name: | {product}
Manufacturer: | Made-up Adhesives
Revision date: | {revised}
# 3. Composition and information on ingredients
Chemical name | CAS number | % by weight
{rows}
# 4. First aid measures
Left out of this example.
# 9. Physical and chemical properties
Vapor density: | 3.1
{figures}
"""
_TECHNICAL = f"""
# TECHNICAL DATA SHEET
{MADE_UP}
Product name: | EdgeSeal 40
# Typical properties
Weight per gallon: | 8.8 lb/gal
Solids by volume: | 42 %
VOC as packaged: | 0.50 lb/gal
VOC less water: | 1.00 lb/gal
"""


def sheet_pdf(text: str, font: str = "Libertinus Serif") -> bytes:
    """Typeset rows whose cells are joined by "|". "# " begins a heading, and a row of PAGE a new page."""
    rows = [[cell.strip() for cell in row.split("|")] for row in text.strip().splitlines()]
    inputs = {"sheet": json.dumps({"rows": rows, "font": font})}
    return typst.compile(_TEMPLATE, sys_inputs=inputs, ignore_system_fonts=True)


def safety_text(product: str, revised: str, rows: str, figures: str) -> str:
    return _SAFETY.format(made_up=MADE_UP, product=product, revised=revised, rows=rows, figures=figures)


def demo_sheets(revised: str) -> dict[str, bytes]:
    """By file name: the two sheets of a new adhesive, a revision of a known one, and a thinner."""
    texts = {
        "edgeseal-40-safety": safety_text(
            "EdgeSeal 40", revised, "2-Butoxyethanol | 111-76-2 | 3 - 7", "Specific gravity: | 1.06"
        ),
        "edgeseal-40-technical": _TECHNICAL,
        "gripfast-88-revised": safety_text(
            "GripFast 88",
            revised,
            "Heptane | 142-82-5 | 40 - 50\nToluene | 108-88-3 | 15 - 25\nAcetone | 67-64-1 | 5 - 10",
            "Density: | 7.0 lb/gal\nVOC: | 4.9 lb/gal",
        ),
        "reducer-9": safety_text(
            "Reducer 9",
            revised,
            "Methyl ethyl ketone | 78-93-3 | 60 - 70\nXylene | 1330-20-7 | 30 - 40",
            "Density: | 6.9 lb/gal\nSpecific gravity: | 0.83\nVOC content: | 100 % by weight",
        ),
    }
    return {f"made-up-{name}.pdf": sheet_pdf(text) for name, text in texts.items()}
