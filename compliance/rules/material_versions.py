"""Which of a material's compositions governs a usage row. 2.127.5(a)(1)"""

from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.records.materials import Material
from compliance.rules.composition import Composition
from compliance.rules.derivation import derive
from compliance.rules.results import ONE, ZERO
from compliance.rules.workings import UnknownWater

LEAST_SAMPLE_L = 1
# From 0 to 1, for coatings whose water is not known.
Wetnesses = Mapping[UnknownWater, Fraction]


class _Version(NamedTuple):
    since: date
    batch: str
    composition: Composition


def sample_is_too_small(material: Material) -> bool:
    """Return whether a Method 24 sample is smaller than 2.127.5(b) requires."""
    return material.is_method24 and material.sample_l is not None and material.sample_l.value < LEAST_SAMPLE_L


class Versions:
    """All data sheets and laboratory results of one material.

    `wetnesses` gives the water to assume where it is unknown.
    """

    def __init__(self, records: Iterable[Material], wetnesses: Wetnesses | None = None) -> None:
        ordered = sorted(records, key=lambda record: (record.effective or date.min, record.material))
        self.name, self.kind = ordered[0].material, ordered[0].kind
        self.also_cleanup = any(record.also_cleanup for record in ordered)
        versions = [
            _Version(record.effective or date.min, name_key(record.batch), derive(record).composition)
            for record in ordered
            if not (sample_is_too_small(record) or record.awaiting_data)
        ]
        self.has_unknown_voc = any(one.at(ONE).voc_lb_gal != one.voc_lb_gal for *_key, one in versions)
        if wetnesses is not None:
            versions = [
                _Version(since, batch, one.at(wetnesses.get(UnknownWater(self.name, one), ZERO)))
                for since, batch, one in versions
            ]
        self._sheets = [version for version in versions if not version.composition.method24]
        self._samples = [version for version in versions if version.composition.method24]
        is_plain = len(versions) == len(self._sheets) == 1 and versions[0][:2] == (date.min, "")
        self._only = versions[0].composition if is_plain else None

    def governing(self, day: date, batch: str = "", exempt_as_water: bool = False) -> Composition | None:
        """Return the composition that applies on this day, to this batch if one is given.

        It is the batch's Method 24 result, else the formulation's, else the batch's data sheet, else the
        formulation's.
        """
        if self._only:
            return self._only
        batch = name_key(batch)
        if batch and (of_batch := [sample.composition for sample in self._samples if sample.batch == batch]):
            return _highest(of_batch, exempt_as_water)
        formulation = self._sheet_on(day, "")
        batch_sheet = self._batch_sheet(day, batch) if batch else None
        if samples := self._samples_of(formulation, day):
            sample = _highest(samples, exempt_as_water)
            # The laboratory tested another batch, so it does not excuse a richer one.
            ends = (batch_sheet.at(ZERO), batch_sheet.at(ONE)) if batch_sheet else ()
            is_richer = {_content(end, exempt_as_water) > _content(sample, exempt_as_water) for end in ends}
            if len(is_richer) > 1:
                return None  # Which of the two governs depends on water that is not known.
            return batch_sheet if True in is_richer else sample
        return batch_sheet or (formulation.composition if formulation else None)

    def _sheet_on(self, day: date, batch: str) -> _Version | None:
        return next(
            (sheet for sheet in reversed(self._sheets) if sheet.batch == batch and sheet.since <= day), None
        )

    def _batch_sheet(self, day: date, batch: str) -> Composition | None:
        """Return the composition from the batch's data sheet, even if that is dated after the day."""
        sheet = self._sheet_on(day, batch) or next((one for one in self._sheets if one.batch == batch), None)
        return sheet.composition if sheet else None

    def _samples_of(self, formulation: _Version | None, day: date) -> list[Composition]:
        return [
            sample.composition
            for sample in self._samples
            if not sample.batch
            and self._sheet_on(sample.since, "") is formulation
            and (formulation or sample.since <= day)
        ]


def _content(composition: Composition, exempt_as_water: bool) -> Fraction:
    return composition.voc_less_water_lb_gal(exempt_as_water)


def _highest(samples: list[Composition], exempt_as_water: bool) -> Composition:
    """Return the sample with the highest VOC content.

    Ties are settled by the other figures, so that the order of entry never matters.
    """
    return max(
        samples,
        key=lambda one: (
            _content(one, exempt_as_water),
            one.voc_lb_gal,
            one.water,
            one.exempt is None,
            one.exempt or ZERO,
            -(one.solids or ZERO),
            -(one.density_lb_gal or ZERO),
        ),
    )
