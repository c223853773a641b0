"""A permit's caps on what the plant, or some of its lines, may use or emit."""

import datetime
from collections.abc import Callable, Iterator
from typing import Annotated

from coatings.core.chemicals import HAP, VOC, read_pollutant
from coatings.core.columns import FIRST_DAY, LAST_DAY, Column
from coatings.core.figures import Figure, Written
from coatings.core.names import letters, name_key
from coatings.core.record import Record, date_in, faults_of_end

TONS, LB, GAL, PER_GAL_SOLIDS, PER_LB_SOLIDS = "tons", "lb", "gal", "lb/gal solids", "lb/lb solids"
CAP_UNITS = {unit: unit for unit in (TONS, LB, GAL, PER_GAL_SOLIDS, PER_LB_SOLIDS)}
EACH_HAP, MATERIAL, COATING_LESS_WATER = "each_hap", "material", "coating_less_water"
# A cap's measure is one of these, or one HAP.
MEASURES = {
    "voc": "VOC",
    "hap": "HAP in all",
    EACH_HAP: "Any single HAP",
    MATERIAL: "Material",
    COATING_LESS_WATER: "Coating less water",
}
COUNTED = {"emitted": "Emitted", "used": "Used"}
TWELVE_MONTHS, MONTH, YEAR, DAY = "12 months", "month", "year", "day"
PERIODS = {TWELVE_MONTHS: "Any 12 months", MONTH: "A month", YEAR: "A calendar year", DAY: "A day"}
_USUAL_WARNING_PCT = Figure("80")


def _one_of(choices: dict[str, str], **spellings: str) -> Callable[[str], str]:
    """A reader of these choices. Each keyword is another spelling, in letters and digits alone."""
    known = {letters(text): key for key, label in choices.items() for text in (key, label)} | spellings

    def read(text: str) -> str:
        if found := known.get(letters(text)):
            return found
        raise ValueError(f'"{text}" is not one of: {", ".join(choices)}.')

    return read


_read_unit = _one_of(
    CAP_UNITS, ton=TONS, lbs=LB, pound=LB, pounds=LB, gals=GAL, gallon=GAL, gallons=GAL,
    lbsgalsolids=PER_GAL_SOLIDS, lbslbsolids=PER_LB_SOLIDS,
)  # fmt: skip
_read_period = _one_of(
    PERIODS, twelvemonths=TWELVE_MONTHS, rolling12months=TWELVE_MONTHS, monthly=MONTH, calendaryear=YEAR,
    daily=DAY, **{"12month": TWELVE_MONTHS},
)  # fmt: skip
_read_named_measure = _one_of(MEASURES, singlehap=EACH_HAP, anyhap=EACH_HAP, materials=MATERIAL)


def _read_measure(text: str) -> str:
    try:
        return _read_named_measure(text)
    except ValueError:
        pass
    try:
        pollutant = read_pollutant(text)
    except ValueError as error:
        raise ValueError(f"{error} Or use one of: {', '.join(MEASURES)}.") from None
    return pollutant.lower() if pollutant in (VOC, HAP) else pollutant


class NameList(Written):
    """Several names, written like `North; South`. `names` has each as it was written, by name key."""

    __slots__ = ("names",)

    def __init__(self, text: str) -> None:
        self.names = {name_key(name): " ".join(name.split()) for name in text.split(";") if name.strip()}
        if not self.names:
            raise ValueError("This names nothing. Write it like North; South, or leave it blank.")
        super().__init__(text, frozenset(self.names))


class Cap(Record):
    """One cap from one date on. It is told from other caps by its `name` and `line`."""

    KIND = "caps"
    TITLE = "Emission caps"
    NOUN = "emission cap"
    IDENTITY = ("line", "name", "effective")
    STANDING = True
    MANAGERS_ONLY = True
    ONE_OF = ("cap_tons", "cap")

    cap_tons: Annotated[
        Figure | None, Column("Cap, tons", "Or give the cap and its unit. A ton is 2,000 lb.", positive=True)
    ] = None
    line: Annotated[str, Column("Line", "Blank is the whole plant.", names="line")] = ""
    effective: Annotated[datetime.date | None, Column("In force from", "Blank is from the start.")] = None
    warn_at_pct: Annotated[Figure, Column("Warn at, % of the cap", positive=True, highest=100)] = (
        _USUAL_WARNING_PCT
    )
    permit_condition: Annotated[str, Column("Permit condition")] = ""
    name: Annotated[
        str, Column("Name", "Needed for all but a cap on VOC emitted in twelve months.", names="own")
    ] = ""
    cap: Annotated[Figure | None, Column("Cap", "The permit's figure.")] = None
    cap_unit: Annotated[str, Column("Unit of the cap", choices=CAP_UNITS, reader=_read_unit)] = ""
    measure: Annotated[
        str,
        Column("Measure", f"{', '.join(MEASURES)}, or one HAP's name or number.", reader=_read_measure),
    ] = "voc"
    counted: Annotated[str, Column("Counted", choices=COUNTED)] = "emitted"
    period: Annotated[str, Column("Period", choices=PERIODS, reader=_read_period)] = TWELVE_MONTHS
    lines: Annotated[NameList | None, Column("Several lines", "Like North; South.")] = None
    materials: Annotated[
        NameList | None, Column("Only these materials", "Like Aqua 40; Toluene. Only for what is used.")
    ] = None
    end: Annotated[datetime.date | None, Column("Last day", "Only for a cap that was withdrawn.")] = None

    day = date_in("effective", FIRST_DAY)
    last_day = LAST_DAY

    @property
    def key(self) -> tuple[str, str]:
        """Return the key that every version of this cap shares."""
        return name_key(self.name), name_key(self.line)

    @property
    def limit(self) -> Figure:
        limit = self.cap or self.cap_tons
        assert limit is not None
        return limit

    @property
    def unit(self) -> str:
        return self.cap_unit or TONS

    @property
    def is_ratio(self) -> bool:
        return self.unit in (PER_GAL_SOLIDS, PER_LB_SOLIDS)

    @property
    def is_on_pollutant(self) -> bool:
        return self.measure not in (MATERIAL, COATING_LESS_WATER)

    @property
    def is_on_hap(self) -> bool:
        return self.is_on_pollutant and self.measure != "voc"

    @property
    def is_on_use(self) -> bool:
        return self.counted == "used" or not self.is_on_pollutant

    @property
    def is_on_yearly_voc(self) -> bool:
        """Whether it is the usual cap: tons or pounds of VOC emitted in any twelve months."""
        return (
            self.measure == "voc" and self.period == TWELVE_MONTHS and not (self.is_on_use or self.is_ratio)
        )

    @property
    def pollutant(self) -> str:
        """Return the pollutant that it limits: `VOC`, `HAP` or one HAP.

        "" for a cap on each HAP or material.
        """
        if self.measure in ("voc", "hap"):
            return self.measure.upper()
        return "" if self.measure in MEASURES else self.measure

    @property
    def counts_stated_totals(self) -> bool:
        """Return whether the cap can count stated totals, which are a month's pounds of a pollutant."""
        return self.is_on_pollutant and not (self.is_ratio or self.materials or self.period == DAY)

    @property
    def line_names(self) -> dict[str, str]:
        """The lines that the cap covers, by name key. Empty for the whole plant."""
        if self.line:
            return {name_key(self.line): self.line}
        return self.lines.names if self.lines else {}

    def sentence(self) -> str:
        """The cap in words, like "No single HAP over 10 tons in any 12 months, for the plant."."""
        what = {"voc": "VOC", "hap": "HAP in all", EACH_HAP: "single HAP"}.get(self.measure)
        what = what or MEASURES.get(self.measure, "").lower() or self.measure
        used = " used" if self.is_on_use else ""
        source = f" from {' and '.join(self.materials.names.values())}" if self.materials else ""
        unit = "ton" if (self.limit.text, self.unit) == ("1", TONS) else self.unit
        amount, period = f"{self.limit} {unit}", PERIODS[self.period].lower()
        if self.measure == EACH_HAP:
            head = f"No {what}{used}{source} over {amount}"
        else:
            head = f"No more than {amount} of {what}{used or ' emitted'}{source}"
        return f"{head} in {period}, for {' and '.join(self.line_names.values()) or 'the plant'}."

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from self._faults_of_figure()
        if not self.name and (self.measure, self.counted, self.period) != ("voc", "emitted", TWELVE_MONTHS):
            yield (
                "name",
                "This cap needs a name, to tell it from others. Give one, like its permit condition.",
            )
        if self.line and self.lines:
            yield "lines", "Give one line in line, or several in lines, and not both."
        if self.materials and not self.is_on_use:
            yield "materials", 'Only a cap on what is used can name materials. Set counted to "used".'
        yield from faults_of_end(self.effective, self.end)

    def _faults_of_figure(self) -> Iterator[tuple[str, str]]:
        fitting = {MATERIAL: (GAL, LB, TONS), COATING_LESS_WATER: (GAL,)}.get(
            self.measure, (TONS, LB, PER_GAL_SOLIDS, PER_LB_SOLIDS)
        )
        if not (self.cap or self.cap_tons):
            yield "cap", "The cap is blank. Give cap and cap_unit, or cap_tons."
        elif self.cap_tons and (self.limit != self.cap_tons or self.unit != TONS):
            yield "cap_tons", "cap_tons does not agree with cap and cap_unit. Give the cap in one way only."
        elif not (self.cap_tons or self.cap_unit):
            yield "cap_unit", f"The cap has no unit. Give one of: {', '.join(fitting)}."
        elif self.unit not in fitting:
            yield "cap_unit", f"A cap on {self.measure} cannot be in {self.unit}. Use: {', '.join(fitting)}."
