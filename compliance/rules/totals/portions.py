"""Usage rows that count alike, added up, with the share of them that the control device let out."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from coatings.core.units import GAL_PER_UNIT, LB_PER_UNIT
from coatings.records.materials import Material
from compliance.rules.book import Book
from compliance.rules.composition import Composition
from compliance.rules.derivation import derive
from compliance.rules.ingredients import IngredientList, IngredientLists
from compliance.rules.results import ONE, ZERO, Day
from compliance.rules.uses import is_used
from compliance.rules.workings import Use, Workings


@dataclass
class Portion:
    """Uses of one material that have the same role, composition, list of ingredients and control.

    `gallons` and `pounds` are None where they are not known. `haps` is None if no list is in force.
    `emitted_share` is what the control device let out, and `records` are the usage rows' numbers.
    """

    material: str
    role: str
    composition: Composition | None
    haps: IngredientList | None
    emitted_share: Fraction
    exempt_as_water: bool
    solids_by_weight: Fraction | None = None
    gallons: Fraction | None = None
    pounds: Fraction | None = None
    records: list[int] = field(default_factory=list)

    @property
    def voc_lb(self) -> Fraction | None:
        return self.gallons * self.composition.voc_lb_gal if self.gallons and self.composition else None

    @property
    def hap_lb(self) -> Fraction | None:
        """HAP used = pounds × the list's share, which is never more than the whole."""
        if self.haps is None or self.composition is None:
            return None
        if not self.haps.haps:
            return ZERO
        return None if self.pounds is None else self.pounds * self.haps.hap_share

    @property
    def flags(self) -> set[str]:
        """Return the flags for an unknown composition and for unknown HAP.

        Without a density, a list of ingredients gives no pounds of HAP.
        """
        lacks_hap = self.haps is None or (self.composition is not None and self.hap_lb is None)
        found = {"no_composition": self.composition is None, "hap_unknown": lacks_hap}
        return {flag for flag, is_so in found.items() if is_so}

    @property
    def less_water_gal(self) -> Fraction | None:
        """Return the gallons of coating less water, L_c-w, as the line counts them.

        Thinner and cleanup solvent add nothing.
        """
        one = self.composition
        if self.role != "coating":
            return ZERO
        if one is None or self.gallons is None or (self.exempt_as_water and one.exempt is None):
            return None
        return self.gallons * (one.not_water_or_exempt if self.exempt_as_water else one.not_water)

    @property
    def solids_gal(self) -> Fraction | None:
        return self._solids(self.gallons, self.composition.solids if self.composition else None)

    @property
    def solids_lb(self) -> Fraction | None:
        return self._solids(self.pounds, self.solids_by_weight)

    def _solids(self, amount: Fraction | None, share: Fraction | None) -> Fraction | None:
        if self.role != "coating":
            return ZERO
        return None if amount is None or share is None else amount * share


def recovery_emitted_share(recovered_lb: Fraction, voc_lb: Fraction) -> Fraction:
    """Return the share emitted after recovery: 1 − VOC recovered ÷ VOC in coating and diluent, at least 0."""
    return max(1 - recovered_lb / voc_lb, ZERO) if voc_lb else ONE


def incinerator_emitted_share(workings: Workings) -> Fraction:
    """Return the share of a day's VOC that was emitted: 1 − the proven R, or 1 with no control."""
    return 1 - workings.reduction.assured if workings.reduction else ONE


def own_emitted_share(day: Day, workings: Workings) -> Fraction:
    """Return the share of a day's VOC that was emitted, for a daily cap.

    A recovery line takes the day's own R where that is known and at most 1.
    """
    if day.control != "recovery":
        return incinerator_emitted_share(workings)
    is_known = workings.recovered and all(one.voc_lb is not None for one in workings.recovered)
    if not is_known or day.recovered_lb > day.voc_lb or {"no_composition", "no_shares"} & set(day.flags):
        return ONE
    return recovery_emitted_share(day.recovered_lb, day.voc_lb)


def own_uses(workings: Workings) -> list[Use]:
    """The line's uses, without shared supply that was not split."""
    judged = (use for group in workings.groups for use in group.uses)
    return list(filter(is_used, (*judged, *workings.unassigned, *workings.aside[workings.unsplit_rows :])))


def unsplit_uses(workings: Workings) -> list[Use]:
    return list(filter(is_used, workings.aside[: workings.unsplit_rows]))


class PortionMaker:
    """Adds up the uses of one line. `book` needs only the standing records."""

    def __init__(self, book: Book, line: str) -> None:
        self._book, self._line, self._lists = book, line, IngredientLists(book)

    def portions(self, days: Iterable[tuple[date, Sequence[Use], Fraction]]) -> list[Portion]:
        """Add up the uses of these days into portions.

        Each day comes with its uses, and the share of its coating and diluent that was emitted.
        """
        found: dict[Hashable, Portion] = {}
        for day, uses, day_share in days:
            settings = self._book.settings(self._line, day) if uses else None
            exempt_as_water = bool(settings and settings.exempt_as_water)
            for use in uses:
                haps, one = self._lists.in_force(use.material, day), use.composition
                share = ONE if use.kind == "cleanup" else day_share
                known = (one.record or one) if one else use.unit in GAL_PER_UNIT
                key = (
                    use.material,
                    use.kind,
                    bool(one),
                    known,
                    haps,
                    share.as_integer_ratio(),
                    exempt_as_water,
                )
                if key not in found:
                    found[key] = Portion(use.material, use.kind, one, haps, share, exempt_as_water)
                _add(found[key], use)
        for portion in found.values():
            if (one := portion.composition) and portion.gallons and one.density_lb_gal:
                portion.pounds = portion.gallons * one.density_lb_gal
                portion.solids_by_weight = self._solids_by_weight(portion.material, one)
        return list(found.values())

    def system_on(self, day: date) -> str:
        """The shared supply that feeds the line."""
        settings = self._book.settings(self._line, day)
        return settings.system if settings else ""

    def _solids_by_weight(self, material: str, composition: Composition) -> Fraction | None:
        """Return the material's share of solids by weight, if its sheet gives one.

        That is `solids_wt_pct`, else 100 − `volatile_wt_pct`, with a range at the end that gives less solids.
        """
        sheets = [one for one in self._book.of(Material, material) if one.origin.number == composition.record]
        if len(sheets) > 1:  # Records that are not stored yet have no number.
            sheets = [
                one for one in sheets if not one.awaiting_data and derive(one).composition == composition
            ]
        for sheet in sheets:
            if sheet.solids_wt_pct:
                return sheet.solids_wt_pct.low / 100
            if volatile := sheet.volatile_wt_pct:
                return ZERO if volatile.high is None else max(1 - volatile.high / 100, ZERO)
        return None


def _add(portion: Portion, use: Use) -> None:
    """Add a use's quantity to a portion.

    A use with no composition is known only in the unit in which it was logged.
    """
    portion.records.append(use.record)
    if use.gallons is not None:
        portion.gallons = use.gallons if portion.gallons is None else portion.gallons + use.gallons
        return
    quantity = use.quantity.value * (ONE if use.share is None else use.share)
    if use.unit in GAL_PER_UNIT:
        portion.gallons = (portion.gallons or ZERO) + quantity * GAL_PER_UNIT[use.unit]
    elif use.unit in LB_PER_UNIT:
        portion.pounds = (portion.pounds or ZERO) + quantity * LB_PER_UNIT[use.unit]
