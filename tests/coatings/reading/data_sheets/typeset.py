"""Typesets data sheets of made-up products, from rows of text whose cells are joined by "|"."""

import json

import typst

_TEMPLATE = b"""
#let sheet = json(bytes(sys.inputs.sheet))
#set page("us-letter", margin: 40pt)
#set text(size: 9pt, font: sheet.font, hyphenate: false)
#set block(spacing: 6pt)
#for row in sheet.rows {
  if row == ("PAGE",) { pagebreak() }
  else if row.len() == 1 { block(row.first()) }
  else { grid(columns: (1fr,) * calc.max(row.len(), 3), column-gutter: 14pt, ..row) }
}
"""


def sheet_pdf(text, font="Libertinus Serif"):
    """A row that is only PAGE begins a new page."""
    rows = [[cell.strip() for cell in row.split("|")] for row in text.strip().splitlines()]
    inputs = {"sheet": json.dumps({"rows": rows, "font": font})}
    return typst.compile(_TEMPLATE, sys_inputs=inputs, ignore_system_fonts=True)


GRIP = """
SAFETY DATA SHEET
1. Identification
Product name: | Grip 12 (made up)
Product code: | G-12
Manufacturer: | Example Adhesives Inc.
Print date: 2025-06-01 | Revision date: March 4, 2025
3. Composition and information on ingredients
Chemical name | CAS number | % by weight
Toluene | 108-88-3 | 20 - 30
Acetone | 67-64-1 | < 10
Resin | Trade secret | 30 - 40
4. First aid measures
PAGE
9. Physical and chemical properties
Vapor density: | 3.1
Density: | 7.4 lb/gal
VOC less water and exempt solvents: | 450 g/L
"""
