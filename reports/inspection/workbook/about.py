"""The workbook's first sheet: whose it is, whether it agrees with the stored results, and how to read it."""

from typing import Any

from compliance.rules.results import RECORDED, WORST_FIRST
from reports.inspection.selection import Selection
from reports.inspection.workbook.sheets import FORMULA, HEADING_COLOURS, STORED, VALUE, Formula
from reports.output.row_exports import write_text

_TOLERANCES = {
    "tolerance": ("Tolerance for ties", 1e-9),
    "agreement": ("Figures agree within", 1e-6),
}
_COUNTS = {
    "Rows of results": "COUNT(results_date)",
    "Rows that do not agree": 'COUNT(results_date)-COUNTIF(results_agrees,"yes")',
    "Totals that do not agree": 'COUNTIF(totals_agrees,"NO")+COUNTIF(caps_agrees,"NO")',
    "VOC that no day counts, lb": "ROUND(SUM(usage_voc)-SUM(days_voc),3)",
    **{
        status.capitalize(): f'COUNTIF(results_verdict,"{status}")'
        for status in WORST_FIRST
        if status != RECORDED
    },
}
_COLOURS = {
    FORMULA: ("A blue heading", "Formulas. None was saved with a result: your spreadsheet works them out. "
              "If they are empty, enable editing and recalculate."),
    VALUE: ("A grey heading", "Values from the records. Change one, and the formulas follow."),
    STORED: ("A yellow heading", "What vocledger stored, for comparison. No verdict is taken from these."),
}  # fmt: skip
_NOTES = {
    "Ties": "vocledger compares exact fractions, and a spreadsheet cannot. Here a figure within the "
    "tolerance of its limit counts as equal to it, and passes. A day that is over by less than that shows "
    "as not agreeing.",
    "Results": "One row for each line, day and limit. G = VOC ÷ coating less water, and N = G × (1 − R). "
    "A day passes on the least R that the evidence proves, fails if even the most leaves it over, and is "
    "otherwise undetermined. The steps between are in the columns on the right.",
    "Usage": "One row for each use by a line. Its composition is a value, with the record that it came from, "
    "as is the limit that it falls under. Thinner adds to the VOC and not to the volume. Cleanup solvent "
    "does not count.",
    "Recovery": "Solvent recovered. R is its VOC ÷ all the VOC that the line used.",
    "Days": "Whether each line ran. An oxidizer's credit is a value, with the test and the minutes that "
    "gave it. Days outside the period are here, and in Usage, where an averaging period reaches them.",
    "Coatings": "Each coating by itself, on lines that comply in that way. The worst decides the day.",
    "Shares": "How a shared supply was split: by area × dry weight, or by approved fixed shares.",
    "Totals": "Each month's VOC and HAP by line and for the plant, with rolling totals. The months before "
    "the period are values.",
    "Pollutants": "Each pollutant in a month's uses of a material. The gallons, and the part that passed the "
    "control device, are values. A source with no lb/gal limit is only here.",
    "Waste": "Approved shipments. Waste comes first off the uses of which least was emitted.",
    "Caps": "Each period of each cap. Pounds and tons of a pollutant are added up from Totals; for a cap on "
    "each HAP, those of the HAP that was highest. The total of a cap on a day, a ratio or materials is a "
    "value. A period with a flag is never within its cap.",
    "Filtering and sorting": "Filter any sheet, but sort only Results. A formula looks at the rows of its "
    "own day or period, and picks among them by the day key (line number × 1,000,000 + date), never by a "
    "name. A row of Usage that no formula reaches shows above, as VOC that no day counts.",
}


def write_about(workbook: Any, sheet: Any, selection: Selection) -> None:
    about = _About(workbook, sheet)
    plant, head = selection.basis.plant, selection.basis.head
    about.title("Daily VOC results by procedure 2.127, recomputed")
    about.add("Plant", plant.name)
    about.add("Permit", plant.permit_number)
    about.add("Period", f"{selection.first} to {selection.last}")
    about.add(f"Ledger head, entry {head.number}", head.hash)
    about.title("What the formulas find")
    for label, formula in _COUNTS.items():
        about.add(label, Formula(formula))
    for name, (label, figure) in _TOLERANCES.items():
        workbook.define_name(name, f"=About!$B${about.add(label, figure)}")
    about.title("How to read it")
    for role, (label, text) in _COLOURS.items():
        about.add(label, text, HEADING_COLOURS[role])
    for label, text in _NOTES.items():
        about.add(label, text)


class _About:
    _WIDTH = 100

    def __init__(self, workbook: Any, sheet: Any) -> None:
        self._workbook, self._sheet, self._row = workbook, sheet, -1
        self._text = workbook.add_format({"text_wrap": True, "valign": "top", "align": "left"})
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, 1, self._WIDTH, self._text)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def title(self, text: str) -> None:
        self._row += 2 if self._row >= 0 else 1
        style = {"bold": True, "font_size": 14, "font_color": "#1B5878"}
        self._sheet.write_string(self._row, 0, text, self._workbook.add_format(style))

    def add(self, label: str, value: str | float, colour: str = "#FFFFFF") -> int:
        """Add a row with a label and a value, and return its number as a spreadsheet shows it."""
        self._row += 1
        self._sheet.set_row(self._row, 16 * (1 + len(str(value)) // self._WIDTH))
        style = self._workbook.add_format({"bold": True, "valign": "top", "bg_color": colour})
        self._sheet.write_string(self._row, 0, label, style)
        if isinstance(value, Formula):
            # With no saved result, the reader's own spreadsheet works it out.
            self._sheet.write_formula(self._row, 1, f"={value}", self._text, "")
        elif isinstance(value, str):
            write_text(self._workbook, self._sheet, self._row, 1, value)
        else:
            self._sheet.write_number(self._row, 1, value, self._text)
        return self._row + 1
