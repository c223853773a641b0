"""Metal coil coating: pounds an hour and a square foot, from the line's speed and the film left on it."""

from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure
from compliance.planning.estimates import sources
from compliance.planning.estimates.method import Faults, Method, density, impossible, quantity, share
from compliance.planning.estimates.methods.film import film_gallons
from compliance.planning.estimates.terms import ONE, Term, amount, constant, percent
from compliance.planning.estimates.worksheet import Worksheet

_SOURCE = sources.load("coil")
_CONTENTS, _RESINS, _ASSUMED = (_SOURCE.tables[name] for name in ("contents", "resins", "assumed"))
_COATINGS = {"solvent_borne": "Solvent-borne", "waterborne": "Waterborne"}
_LEVELS = {"low": "Low", "average": "Average", "high": "High"}
_CONTROLS = {"none": "None", "incinerator": "Incinerator, at the source's figure"}


class Coil(Method):
    KIND = "coil"
    TITLE = "Metal coil coating"
    ABOUT = "Pounds an hour and a square foot, solvent-borne or waterborne, with and without control."
    SOURCE = _SOURCE
    HEADLINES = ("lb_per_hour", "lb_per_ft2", "uncontrolled_lb_per_hour")
    SECTIONS = {"speed_ft_min": "Line", "coating": "Coating", "control": "Control"}

    speed_ft_min: Annotated[Figure, quantity("Line speed, ft/min", positive=True)]
    width_ft: Annotated[Figure, quantity("Width of the metal, ft", positive=True)]
    dry_film_mil: Annotated[
        Figure | None, quantity("Dry film, mil", "All coats on both sides. Blank is the source's 1.8.")
    ] = None
    coating: Annotated[str, Column("Kind of coating", choices=_COATINGS)] = "solvent_borne"
    voc_vol_pct: Annotated[Figure | None, share("VOC, % by volume")] = None
    solids_vol_pct: Annotated[
        Figure | None, share("Solids, % by volume", "If solvent-borne, blank is the rest.", positive=True)
    ] = None
    content: Annotated[
        str, Column("Or the source's content", "With no content given, its average.", choices=_LEVELS)
    ] = ""
    resin: Annotated[str, Column("Or a typical solvent-borne coating", choices=_RESINS.choices)] = ""
    voc_density_lb_gal: Annotated[
        Figure | None, density("VOC's density, lb/gal", "Blank is the source's 7.36.")
    ] = None
    control: Annotated[str, Column("Control", "Blank is none.", choices=_CONTROLS)] = ""
    control_pct: Annotated[Figure | None, share("Or the overall reduction, %")] = None
    capture_pct: Annotated[Figure | None, share("Or the measured capture, %")] = None
    device_pct: Annotated[Figure | None, share("With the device's efficiency, %")] = None

    def faults(self) -> Faults:
        yield from self.only_one("voc_vol_pct", "content", "resin")
        yield from self.only_one("control", "control_pct", "capture_pct")
        yield from self.needs("capture_pct", "device_pct")
        yield from self.needs("device_pct", "capture_pct")
        yield from self.needs("solids_vol_pct", "voc_vol_pct")
        if (
            self.voc_vol_pct
            and self.solids_vol_pct
            and self.voc_vol_pct.value + self.solids_vol_pct.value > 100
        ):
            yield "solids_vol_pct", "The VOC and the solids add up to more than 100 %. Check both."
        if self.coating == "waterborne":
            yield from self.needs("voc_vol_pct", "solids_vol_pct")
            if self.resin or self.content in ("low", "high"):
                yield (
                    "coating",
                    "For waterborne coatings the source has only an average. Use it, or your own.",
                )

    def work(self, sheet: Worksheet) -> None:
        swept = amount("speed", self.speed_ft_min) * constant(60, "min/h") * amount("width", self.width_ft)
        area = sheet.add("area_ft2_hour", "Area coated", swept, "ft²/h")
        film = sheet.add("dry_film_mil", "Dry film", self._own_or_assumed("dry_film_mil"), "mil")
        solids = sheet.add("solids_gal_hour", "Solids applied", film_gallons(area, film), "gal/h")
        weight = self._own_or_assumed("voc_density_lb_gal")
        weight = sheet.add("voc_density_lb_gal", "VOC density", weight, "lb/gal")
        evaporated = solids * self._voc_per_solids(sheet) * weight
        uncontrolled = sheet.add("uncontrolled_lb_per_hour", "VOC with no control", evaporated, "lb/h")
        sheet.add("uncontrolled_lb_per_ft2", "VOC by area, with no control", uncontrolled / area, "lb/ft²")
        escaping = ONE - sheet.add("control_pct", "Reduction", self._reduction(), "%")
        emitted = sheet.add("lb_per_hour", "VOC emitted", uncontrolled * escaping, "lb/h")
        sheet.add("lb_per_ft2", "VOC emitted, by area", emitted / area, "lb/ft²")
        if self.coating == "solvent_borne" and not self.given("voc_vol_pct", "resin"):
            _add_the_range(sheet, solids * weight * escaping, area)

    def _own_or_assumed(self, key: str) -> Term:
        own = getattr(self, key)
        return amount("as given", own) if own else _ASSUMED.cautious(key, is_share=False)

    def _voc_per_solids(self, sheet: Worksheet) -> Term:
        """Return the gallons of VOC for each gallon of solids.

        The source's general equation divides by the solids twice. Its worked example rightly does not.
        """
        row = f"{self.coating}_{self.content or 'average'}"
        voc = sheet.add("voc_vol_pct", "VOC content", self._voc(row), "%")
        if self.solids_vol_pct:
            solids = percent("as given", self.solids_vol_pct)
        else:
            solids = ONE - voc if self.coating == "solvent_borne" else _CONTENTS.cautious(row, 2)
        if not solids.value:
            raise impossible("voc_vol_pct", "A coating that is all VOC leaves no film. Check the figure.")
        return voc / sheet.add("solids_vol_pct", "Solids content", solids, "%")

    def _voc(self, row: str) -> Term:
        if self.resin:
            return _RESINS.cautious(self.resin) + percent(
                "more by volume", _ASSUMED.high("volume_over_weight")
            )
        return percent("as given", self.voc_vol_pct) if self.voc_vol_pct else _CONTENTS.cautious(row)

    def _reduction(self) -> Term:
        if self.capture_pct:
            return percent("capture", self.capture_pct) * percent("device efficiency", self.device_pct)
        if self.control == "incinerator":
            return _ASSUMED.cautious("control_pct")
        return percent("as given" if self.control_pct else "no control", self.control_pct)


def _add_the_range(sheet: Worksheet, per_ratio: Term, area: Term) -> None:
    for level in _LEVELS:
        row = f"solvent_borne_{level}"
        ratio = percent("VOC", _CONTENTS.high(row)) / percent("solids", _CONTENTS.high(row, 2))
        rate = sheet.add(f"{level}_lb_per_hour", f"Emitted at the {level} content", per_ratio * ratio, "lb/h")
        sheet.add(f"{level}_lb_per_ft2", f"By area, at the {level} content", rate / area, "lb/ft²")
