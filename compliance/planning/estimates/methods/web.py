"""Polymeric coating and magnetic tape: one way of adding up a plant's areas, with two sets of tables."""

from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure
from compliance.planning.estimates import sources
from compliance.planning.estimates.method import Faults, Method, density, impossible, quantity, share
from compliance.planning.estimates.methods.film import film_gallons
from compliance.planning.estimates.terms import ONE, Term, amount, percent
from compliance.planning.estimates.worksheet import Worksheet

_POLYMERIC = sources.load("polymeric")
_TAPE = sources.load("tape")
_COATING_FORMS = ("applied_solvent_lb", "applied_lb", "applied_gal", "area_ft2")
_SECTIONS = {"solvent_lb": "Solvent", "applied_solvent_lb": "Coating applied", "mixing_control": "Control"}


class _WebCoating(Method):
    solvent_lb: Annotated[
        Figure | None,
        quantity("Solvent entering the mixing area, lb", "Give this, the coating applied, or both."),
    ] = None
    mixing_loss_pct: Annotated[
        Figure | None, share("Lost in mixing, %", "Blank is 10. For coating bought ready mixed, 0.")
    ] = None
    retained_lb: Annotated[Figure | None, quantity("Retained in the product, lb")] = None
    applied_solvent_lb: Annotated[
        Figure | None, quantity("Solvent in the coating applied, lb", "Or one of the next three.")
    ] = None
    applied_lb: Annotated[Figure | None, quantity("Coating applied, lb")] = None
    applied_gal: Annotated[Figure | None, quantity("Coating applied, gal")] = None
    area_ft2: Annotated[Figure | None, quantity("Area coated, ft²")] = None
    wet_film_mil: Annotated[Figure | None, quantity("Wet thickness, mil", "With an area.")] = None
    coating_density_lb_gal: Annotated[
        Figure | None, density("Coating's density, lb/gal", "With gallons or an area.")
    ] = None
    solvent_wt_pct: Annotated[Figure | None, share("Solvent in the coating, % by weight")] = None
    mixing_control: Annotated[
        str, Column("Mixing area's control", "Blank is none.", choices=_POLYMERIC.tables["mixing"].choices)
    ] = ""
    mixing_control_pct: Annotated[
        Figure | None, share("Mixing area's measured control, %", "Goes before the table's.")
    ] = None
    coating_control: Annotated[
        str,
        Column("Coating operation's control", "Blank is none.", choices=_POLYMERIC.tables["coating"].choices),
    ] = ""
    capture_pct: Annotated[
        Figure | None, share("Measured capture, %", "With the device's efficiency, goes before the table's.")
    ] = None
    device_pct: Annotated[Figure | None, share("Measured device efficiency, %")] = None

    def faults(self) -> Faults:
        applied = self.given(*_COATING_FORMS)
        if not applied and self.solvent_lb is None:
            yield "solvent_lb", "Give the solvent entering the mixing area, or the coating applied."
        if applied and self.solvent_lb and self.mixing_loss_pct:
            yield "mixing_loss_pct", "The loss follows from the solvent and the coating given. Leave it out."
        if applied and self.mixing_loss_pct and self.mixing_loss_pct.value == 100:
            yield "mixing_loss_pct", "With all the solvent lost in mixing, none was applied. Check the share."
        yield from self.only_one(*_COATING_FORMS)
        yield from self.needs("capture_pct", "device_pct")
        yield from self.needs("device_pct", "capture_pct")
        yield from self.needs("wet_film_mil", "area_ft2")
        yield from self._needs_one("coating_density_lb_gal", *_COATING_FORMS[2:])
        yield from self._needs_one("solvent_wt_pct", *_COATING_FORMS[1:])

    def _needs_one(self, key: str, *forms: str) -> Faults:
        if self.given(key) and not self.given(*forms):
            yield key, f"This is used only with {' or '.join(forms)}. Give one, or leave this out."

    def work(self, sheet: Worksheet) -> None:
        lost, applied = self._solvent_by_area(sheet)
        retained = amount("retained", self.retained_lb)
        if retained.value > applied.value:
            raise impossible(
                "retained_lb", f"This is more than the {applied.numbers} lb of solvent applied. Check both."
            )
        freed = sheet.add("coating_uncontrolled_lb", "Evaporated in coating", applied - retained, "lb")
        sheet.add("uncontrolled_lb", "Emitted with no control", lost + freed, "lb")
        covered = sheet.add("mixing_control_pct", "Mixing control", self._mixing_control(), "%")
        mixing = sheet.add("mixing_lb", "Mixing area", lost * (ONE - covered), "lb")
        controlled = sheet.add("coating_control_pct", "Coating control", self._coating_control(), "%")
        coating = sheet.add("coating_lb", "Coating operation", freed * (ONE - controlled), "lb")
        self._split(sheet, coating)
        sheet.add("emitted_lb", "VOC emitted", mixing + coating, "lb")
        sheet.notes.append("Storage tanks, cleanup, wastewater and discarded coating are not included.")

    def _solvent_by_area(self, sheet: Worksheet) -> tuple[Term, Term]:
        """The solvent that evaporates in mixing, and the solvent in the coating applied."""
        entering = amount("solvent entering", self.solvent_lb)
        if not self.given(*_COATING_FORMS):
            loss = entering * self._mixing_loss(sheet)
            lost = sheet.add("mixing_uncontrolled_lb", "Evaporated in mixing", loss, "lb")
            return lost, sheet.add("applied_solvent_lb", "Solvent applied", entering - lost, "lb")
        applied = sheet.add("applied_solvent_lb", "Solvent applied", self._applied(sheet), "lb")
        if self.solvent_lb is None:
            before_loss = applied / (ONE - self._mixing_loss(sheet))
            entering = sheet.add("solvent_lb", "Solvent entering", before_loss, "lb")
        if applied.value > entering.value:
            raise impossible(
                "solvent_lb", f"This is less than the {applied.numbers} lb of solvent applied. Check both."
            )
        return sheet.add("mixing_uncontrolled_lb", "Evaporated in mixing", entering - applied, "lb"), applied

    def _mixing_loss(self, sheet: Worksheet) -> Term:
        loss = self._figure("mixing_loss_pct") or self.SOURCE.tables["shares"].cautious("mixing")
        return sheet.add("mixing_loss_pct", "Share lost in mixing", loss, "%")

    def _applied(self, sheet: Worksheet) -> Term:
        if self.applied_solvent_lb:
            return amount("as given", self.applied_solvent_lb)
        content = self._property(sheet, "solvent_wt_pct", "Solvent content", "%")
        if self.applied_lb:
            return amount("coating applied", self.applied_lb) * content
        gallons = amount("coating applied", self.applied_gal)
        if self.area_ft2:
            wet = self._property(sheet, "wet_film_mil", "Wet thickness", "mil")
            film = film_gallons(amount("area", self.area_ft2), wet)
            gallons = sheet.add("applied_gal", "Coating applied", film, "gal")
        return gallons * self._property(sheet, "coating_density_lb_gal", "Density", "lb/gal") * content

    def _property(self, sheet: Worksheet, key: str, label: str, unit: str) -> Term:
        return sheet.add(key, label, self._figure(key) or self._typical(key), unit)

    def _figure(self, key: str) -> Term | None:
        figure = getattr(self, key)
        return None if figure is None else (percent if key.endswith("_pct") else amount)("as given", figure)

    def _mixing_control(self) -> Term:
        table = self.SOURCE.tables["mixing"]
        return self._figure("mixing_control_pct") or table.cautious(self.mixing_control or "none")

    def _coating_control(self) -> Term:
        if self.capture_pct:
            return percent("capture", self.capture_pct) * percent("device efficiency", self.device_pct)
        return self.SOURCE.tables["coating"].cautious(self.coating_control or "none")

    def _typical(self, key: str) -> Term:
        """The industry's figure for a property of the coating that was not given."""
        raise NotImplementedError

    def _split(self, sheet: Worksheet, coating: Term) -> None:
        """Divide the coating operation's emissions further, where the source does."""


class PolymericCoating(_WebCoating):
    KIND = "polymeric_coating"
    TITLE = "Polymeric coating"
    ABOUT = "Emissions from mixing and from coating fabric or another web with rubber, urethane or the like."
    SOURCE = _POLYMERIC
    HEADLINES = ("emitted_lb", "mixing_lb", "coating_lb")
    SECTIONS = _SECTIONS | {"polymer": "If the coating's solvent content is not known"}

    polymer: Annotated[
        str, Column("Polymer", "Gives a typical content.", choices=_POLYMERIC.tables["composition"].choices)
    ] = ""

    def faults(self) -> Faults:
        yield from super().faults()
        yield from self._needs_one("polymer", *_COATING_FORMS[1:])

    def _typical(self, key: str) -> Term:
        if key != "solvent_wt_pct":
            raise impossible(key, "The source has no typical figure for this. Give the coating's own.")
        if not self.polymer:
            raise impossible(key, "Give the coating's solvent content, or its polymer for a typical one.")
        return self.SOURCE.tables["composition"].cautious(self.polymer)


class MagneticTape(_WebCoating):
    KIND = "magnetic_tape"
    TITLE = "Magnetic tape"
    ABOUT = "Emissions from mixing, application and the drying oven, with the tape industry's own figures."
    SOURCE = _TAPE
    HEADLINES = ("emitted_lb", "mixing_lb", "application_lb", "oven_lb")
    SECTIONS = _SECTIONS

    def _typical(self, key: str) -> Term:
        row = {"solvent_wt_pct": "voc_wt_pct", "coating_density_lb_gal": "density_lb_gal"}.get(key, key)
        return self.SOURCE.tables["composition"].cautious(row, is_share=key.endswith("_pct"))

    def _split(self, sheet: Worksheet, coating: Term) -> None:
        its_share = percent("application's share", self.SOURCE.tables["shares"].high("application"))
        application = sheet.add("application_lb", "Application and flash-off", coating * its_share, "lb")
        sheet.add("oven_lb", "Drying oven", coating - application, "lb")
