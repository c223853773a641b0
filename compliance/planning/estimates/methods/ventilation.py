"""The air that a booth needs, and how near its solvent vapour comes to the lower explosive limit."""

from fractions import Fraction
from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure
from compliance.planning.estimates import sources
from compliance.planning.estimates.method import Faults, Method, impossible, quantity
from compliance.planning.estimates.terms import Term, amount, constant
from compliance.planning.estimates.worksheet import Worksheet

_SOURCE = sources.load("ventilation")
_DESIGN = _SOURCE.tables["design"]
_SOLVENTS = _SOURCE.tables["explosive_limits"]
_LEL_PPM, _MOLECULAR_WEIGHT = 2, 3
_MOLAR_VOLUME = constant(Fraction("386.8"), "ft³/lb-mol")  # An ideal gas at 70 °F and one atmosphere.
_MILLION = 10**6


class BoothVentilation(Method):
    KIND = "booth_ventilation"
    TITLE = "Booth ventilation and explosive limit"
    ABOUT = "The exhaust that a booth needs, and a solvent's concentration as a share of its explosive limit."
    SOURCE = _SOURCE
    HEADLINES = ("exhaust_min_cfm", "face_velocity_fpm", "concentration_ppm", "lel_pct")
    SECTIONS = {"opening_ft2": "Air", "solvent": "Solvent vapor"}

    opening_ft2: Annotated[Figure | None, quantity("Booth's opening, ft²", positive=True)] = None
    exhaust_cfm: Annotated[
        Figure | None, quantity("Exhaust, ft³/min", "Blank is the least the opening needs.", positive=True)
    ] = None
    solvent: Annotated[str, Column("Solvent", choices=_SOLVENTS.choices)] = ""
    solvent_lb_hour: Annotated[
        Figure | None, quantity("Solvent evaporated, lb/h", "At the fastest rate of spraying.")
    ] = None
    concentration_ppm: Annotated[
        Figure | None, Column("Measured concentration, ppm", "In place of the rate.", highest=_MILLION)
    ] = None
    lel_ppm: Annotated[
        Figure | None,
        Column(
            "Data sheet's LEL, ppm", "Goes before the table's. 1 % is 10,000.", lowest=100, highest=_MILLION
        ),
    ] = None
    molecular_weight: Annotated[
        Figure | None, quantity("Molecular weight", "For a blend, or a solvent not listed.", positive=True)
    ] = None

    def faults(self) -> Faults:
        has_air = self.given("opening_ft2", "exhaust_cfm")
        has_vapor = self.given("solvent_lb_hour", "concentration_ppm")
        yield from self.only_one("solvent_lb_hour", "concentration_ppm")
        if not has_air and not self.concentration_ppm:
            yield "opening_ft2", "Give the booth's opening or its exhaust, or a measured concentration."
        if has_vapor and not self.given("solvent", "lel_ppm"):
            yield "solvent", "Name the solvent, or give its lower explosive limit as lel_ppm."
        if not has_vapor and self.given("solvent", "lel_ppm", "molecular_weight"):
            yield "solvent_lb_hour", "Give the rate at which the solvent evaporates, or its concentration."

    def work(self, sheet: Worksheet) -> None:
        exhaust = amount("exhaust", self.exhaust_cfm)
        if self.opening_ft2:
            least = self._needed_air(sheet, exhaust)
            exhaust = exhaust if self.exhaust_cfm else least
        if exhaust.value:
            _size_the_controls(sheet, exhaust)
        if self.given("solvent_lb_hour", "concentration_ppm"):
            vapor = sheet.add("concentration_ppm", "Concentration", self._concentration(exhaust), "ppm")
            self._compare_with_limit(sheet, vapor)

    def _needed_air(self, sheet: Worksheet, exhaust: Term) -> Term:
        opening = amount("opening", self.opening_ft2)
        slow, fast = (constant(end("face_fpm"), "ft/min") for end in (_DESIGN.low, _DESIGN.high))
        least = sheet.add("exhaust_min_cfm", "Least exhaust", opening * slow, "ft³/min")
        sheet.add("exhaust_max_cfm", "Top of the usual range", opening * fast, "ft³/min")
        if self.exhaust_cfm:
            face = sheet.add(
                "face_velocity_fpm", "Face velocity", exhaust / opening, "ft/min", limit=slow.value
            )
            is_enough = face.value >= slow.value
            sheet.find("ventilation_enough", "Enough air", is_enough, f"The least is {slow.words}.")
            if not is_enough:
                sheet.warnings.append(f"The air at the booth's face moves at less than {slow.words}.")
        return least

    def _concentration(self, exhaust: Term) -> Term:
        if self.concentration_ppm:
            return amount("as given", self.concentration_ppm)
        weight = self.molecular_weight or self._listed(_MOLECULAR_WEIGHT)
        if weight is None:
            raise impossible("molecular_weight", "A rate needs the solvent's molecular weight. Give it.")
        per_minute = amount("solvent", self.solvent_lb_hour) / constant(60, "min/h")
        vapor = per_minute / amount("molecular weight", weight) * _MOLAR_VOLUME
        if vapor.value > exhaust.value:
            raise impossible("solvent_lb_hour", "Its vapor is more than the whole exhaust. Check both.")
        return vapor / exhaust * constant(_MILLION, "ppm")

    def _compare_with_limit(self, sheet: Worksheet, concentration: Term) -> None:
        figure = self.lel_ppm or self._listed(_LEL_PPM)
        if figure is None:
            sheet.notes.append("Table 231 gives this solvent as not explosive at ordinary temperatures.")
            return
        origin = "as given" if self.lel_ppm else f"Table 231: {_SOLVENTS.label(self.solvent)}"
        limit = sheet.add("lel_ppm", "LEL", amount(origin, figure), "ppm")
        most = _DESIGN.high("lel_pct")
        reached = sheet.add("lel_pct", "Share of the LEL", concentration / limit, "%", limit=most)
        is_within = reached.value * 100 <= most
        sheet.find("within_lel_margin", f"At most {most} % of the LEL", is_within, "Table 231's margin.")
        if not is_within:
            sheet.warnings.append(f"The vapor is over {most} % of its lower explosive limit.")
        sheet.notes.append(
            "This is the mean in the exhaust; near the gun it is higher. Table 231 dates from 1959, and a "
            "data sheet may give a lower limit. This is no fire-safety or exposure assessment."
        )

    def _listed(self, column: int) -> Figure | None:
        cell = self.solvent and _SOLVENTS.cell(self.solvent, column)
        return Figure(cell) if cell else None


def _size_the_controls(sheet: Worksheet, exhaust: Term) -> None:
    fastest = constant(_DESIGN.high("filter_fpm"), "ft/min")
    sheet.add("filter_min_ft2", "Filter pads, if used: more than", exhaust / fastest, "ft²")
    for key, word, end in (("min", "from", _DESIGN.low), ("max", "to", _DESIGN.high)):
        water = exhaust * constant(end("water_gal"), "gal") / constant(1000, "ft³")
        sheet.add(f"water_{key}_gal_min", f"Water curtain, if used: {word}", water, "gal/min")
