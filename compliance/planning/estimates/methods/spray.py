"""A spray booth, its flash-off area and its oven."""

from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure
from compliance.planning.estimates import sources
from compliance.planning.estimates.method import Faults, Method, density, quantity, share
from compliance.planning.estimates.terms import ONE, Term, amount, percent
from compliance.planning.estimates.worksheet import Worksheet

_SOURCE = sources.load("spray")
_OVERSPRAY = _SOURCE.tables["overspray"]
_PARTICULATE = _SOURCE.tables["particulate"]
_SURFACES = {"flat": "Flat", "table_leg": "Table leg", "bird_cage": "Bird cage"}


class SprayBooth(Method):
    KIND = "spray_booth"
    TITLE = "Spray booth, flash-off and oven"
    ABOUT = "Where the solvent of a sprayed, dipped or rolled coating goes, and the particulate emitted."
    SOURCE = _SOURCE
    HEADLINES = ("solvent_lb", "booth_lb", "oven_lb", "particulate_lb")
    SECTIONS = {
        "paint_gal": "Coating",
        "flash_off_pct": "Application",
        "thinner_gal": "Thinner",
        "particulate_control": "Particulate",
    }

    paint_gal: Annotated[
        Figure, quantity("Coating before thinning, gal", "For a day or any period; the results are for it.")
    ]
    paint_density_lb_gal: Annotated[Figure, density("Coating's density, lb/gal")]
    volatile_wt_pct: Annotated[Figure, share("Volatiles, % by weight", "Water in them counts as solvent.")]
    flash_off_pct: Annotated[
        Figure, share("Flash-off, %", "The share of the solvent on the parts that is gone before the oven.")
    ]
    spray: Annotated[str, Column("Way of applying", choices=_OVERSPRAY.choices)] = ""
    surface: Annotated[str, Column("Surface sprayed", choices=_SURFACES)] = ""
    overspray_pct: Annotated[Figure | None, share("Measured overspray, %", "Goes before the table's.")] = None
    thinner_gal: Annotated[Figure | None, quantity("Thinner added, gal")] = None
    thinner_density_lb_gal: Annotated[Figure | None, density("Thinner's density, lb/gal")] = None
    particulate_control: Annotated[
        str, Column("Particulate control", "Blank is none.", choices=_PARTICULATE.choices)
    ] = ""
    particulate_control_pct: Annotated[
        Figure | None, share("Its stated efficiency, %", "Goes before the manual's.")
    ] = None

    def faults(self) -> Faults:
        if self.thinner_gal and self.thinner_gal.value:
            yield from self.needs("thinner_gal", "thinner_density_lb_gal")
        if self.overspray_pct:
            if self.spray == "none" and self.overspray_pct.value:
                yield "overspray_pct", "Dip, flow and roller coating have no overspray. Leave this out."
        elif not self.spray:
            yield "spray", f"Give the way of applying ({', '.join(_OVERSPRAY.rows)}), or overspray_pct."
        elif self.spray != "none" and not self.surface:
            yield "surface", f"Overspray depends on the surface. Give one of: {', '.join(_SURFACES)}."

    def work(self, sheet: Worksheet) -> None:
        paint = amount("coating", self.paint_gal) * amount("its density", self.paint_density_lb_gal)
        volatiles = percent("volatiles", self.volatile_wt_pct)
        used = paint * volatiles
        if self.thinner_gal:
            used += amount("thinner", self.thinner_gal) * amount("its density", self.thinner_density_lb_gal)
        solvent = sheet.add("solvent_lb", "Solvent used", used, "lb")
        overspray = sheet.add("overspray_pct", "Overspray", self._overspray(), "%")
        flash_off = percent("flash-off", self.flash_off_pct)
        before_oven = solvent * overspray + solvent * (ONE - overspray) * flash_off
        booth = sheet.add("booth_lb", "Booth and flash-off", before_oven, "lb")
        sheet.add("oven_lb", "Oven", solvent - booth, "lb")
        self._oven_at_low_end(sheet, solvent, flash_off)
        self._particulate(sheet, paint * (ONE - volatiles) * overspray)

    @property
    def _column(self) -> int:
        return list(_SURFACES).index(self.surface or "flat") + 1

    def _overspray(self) -> Term:
        if self.overspray_pct:
            return percent("as given", self.overspray_pct)
        return _OVERSPRAY.cautious(self.spray, self._column)

    def _oven_at_low_end(self, sheet: Worksheet, solvent: Term, flash_off: Term) -> None:
        """Add the oven's emissions at the low end of the overspray's range.

        The high end of a range is cautious for the booth. For the oven it is the low end.
        """
        if self.overspray_pct:
            return
        least = percent("least overspray", _OVERSPRAY.low(self.spray, self._column))
        if least.value != self._overspray().value:
            most = solvent * (ONE - least) * (ONE - flash_off)
            sheet.add("oven_high_lb", "Oven, at the low end of the overspray", most, "lb")

    def _particulate(self, sheet: Worksheet, oversprayed_solids: Term) -> None:
        solids = sheet.add("particulate_uncontrolled_lb", "Solids oversprayed", oversprayed_solids, "lb")
        removed = sheet.add("particulate_control_pct", "Particulate removed", self._removal(sheet), "%")
        sheet.add("particulate_lb", "Particulate emitted", solids * (ONE - removed), "lb")
        if solids.value:
            sheet.notes.append(
                "All oversprayed solids are taken to reach the exhaust, though some stay in the booth. "
                "Baffles, filters and water curtains remove no solvent."
            )

    def _removal(self, sheet: Worksheet) -> Term:
        if self.particulate_control_pct:
            return percent("as given", self.particulate_control_pct)
        control = self.particulate_control or "none"
        if not _PARTICULATE.cell(control).startswith("≤"):
            return _PARTICULATE.cautious(control, end="low")
        best = percent(f"AP-40: {_PARTICULATE.label(control)}, at best", _PARTICULATE.high(control))
        sheet.warnings.append(
            f"{best.numbers} is the best that the manual reports for this control, and it gives no low end. "
            "The particulate may be higher: give the maker's or a measured efficiency."
        )
        return best
