"""What the calculation gives for a line and a day. `workings` has the figures behind it."""

import datetime
from collections.abc import Iterable
from fractions import Fraction

import msgspec

from coatings.core.figures import Figure

ZERO = Fraction(0)
ONE = Fraction(1)

COMPLIANT = "compliant"
EXCEEDANCE = "exceedance"
UNDETERMINED = "undetermined"
RECORDED = "recorded"  # A source with no lb/gal limit was used.
IDLE = "idle"
MISSING = "missing"
WORST_FIRST = (EXCEEDANCE, UNDETERMINED, MISSING, COMPLIANT, RECORDED, IDLE)
NOT_COMPUTED = "not_computed"

# Every flag with its meaning, in the order in which reports list them.
FLAGS = {
    "within_rounding": "The figure is over the limit, and rounds to it.",
    "exempt_in_volume": "The day passes only because exempt solvents are left in the volume.",
    "no_coating": "Thinner was logged with no coating.",
    "no_composition": "A material has no usable composition in force on this day.",
    "recovery_missing": "The solvent recovered is not known, so R is unknown.",
    "recovery_exceeds_use": "More solvent was recovered than used, which is no evidence of R.",
    "no_valid_test": "No performance test is in force, so R is unknown.",
    "method24": "A Method 24 result governs a material.",
    "low_temperature": "The incinerator ran colder than its test allows.",
    "temperature_missing": "Some operating hours have no temperature record.",
    "no_shares": "The shared supply was used, and its shares for the day are not entered.",
    "period_incomplete": "The averaging period lacks a day's figures, or is not over.",
    "unassigned_diluent": "Thinner was logged without saying which coating it went into.",
    "period_running": "The averaging period is not over yet.",
    "period_credit_in_doubt": "The control device's credit is in doubt on another day of the period.",
    "malfunction": "The control device malfunctioned or was bypassed.",
    "credit_withdrawn": "The control device's credit is withdrawn for some hours.",
    "calibration_failed": "A temperature sensor failed its calibration, and has not passed one since.",
    "cleanup_unknown": "A cleanup solvent has no composition in force, so monthly totals lack it.",
    "water_unknown": "A coating's water is not known, so every possible amount of it is tried.",
    NOT_COMPUTED: "A fault in vocledger kept this day from being computed.",
}


class Verdict(msgspec.Struct, omit_defaults=True, gc=False):
    """One row of the daily report: a line's day under one limit. A figure that does not exist is None.

    `judged` is the figure that was held against the limit: N, or G where R is unknown.
    `excess_lb` is by how much an exceedance's emissions on this day were over what the limit allows.
    """

    status: str
    limit: Figure | None
    flags: tuple[str, ...] = ()
    voc_lb: Fraction | None = None
    volume_less_water_gal: Fraction | None = None
    g_cw: Fraction | None = None
    r: Fraction | None = None
    n: Fraction | None = None
    emitted_lb: Fraction | None = None
    judged: Fraction | None = None
    excess_lb: Fraction | None = None

    @property
    def share_of_limit(self) -> Fraction:
        return self.judged / self.limit.value if self.judged and self.limit else ZERO


class Day(msgspec.Struct, omit_defaults=True, gc=False):
    """A line's day: a verdict for each limit, lowest first, and the day's own pounds for monthly totals.

    The pounds are of every row whose composition is known, whatever its limit. `unsplit_lb` is VOC booked
    to `system` and not divided among its lines: each of them carries it, and a total counts it once.
    """

    date: datetime.date
    line: str
    control: str
    verdicts: list[Verdict]
    has_records: bool = False
    voc_lb: Fraction = ZERO
    emitted_lb: Fraction = ZERO
    cleanup_lb: Fraction = ZERO
    recovered_lb: Fraction = ZERO
    system: str = ""
    unsplit_lb: Fraction = ZERO

    @property
    def worst(self) -> Verdict:
        """Return the verdict with the worst status, and of those the highest against its limit."""
        status = self.status
        alike = (verdict for verdict in self.verdicts if verdict.status == status)
        return max(alike, key=lambda verdict: verdict.share_of_limit)

    @property
    def status(self) -> str:
        return min((verdict.status for verdict in self.verdicts), key=WORST_FIRST.index)

    @property
    def flags(self) -> tuple[str, ...]:
        return in_order(flag for verdict in self.verdicts for flag in verdict.flags)


def in_order(flags: Iterable[str]) -> tuple[str, ...]:
    given = set(flags)
    return tuple(flag for flag in FLAGS if flag in given) if given else ()
