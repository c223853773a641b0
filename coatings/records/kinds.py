"""Every kind of record."""

from coatings.core.record import Record
from coatings.records import reporting
from coatings.records.caps import Cap
from coatings.records.checks import CheckResult, RecurringCheck
from coatings.records.containers import Container
from coatings.records.found_deviations import PlantDeviation
from coatings.records.ingredients import Ingredient
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.monitoring import (
    Calibration,
    DayReadings,
    Decision,
    Malfunction,
    Meter,
    PaperChart,
    Reading,
)
from coatings.records.notices import NoticeRule, SentNotice, Submission
from coatings.records.performance_tests import PerformanceTest, Retest, RunStream, ShortTestReview
from coatings.records.permit import AnnualCertification, Condition, ConditionAnswer, Evidence, Permit
from coatings.records.proposed_materials import ApprovalSetting, ProposedIngredients, ProposedMaterial
from coatings.records.saved_estimates import SavedEstimate
from coatings.records.supply import FixedShares, Share
from coatings.records.tasks import Completion, DutyOwner, Task
from coatings.records.totals import StatedTotal, Waste
from coatings.records.usage import DayHours, Idle, Recovery, Usage
from coatings.records.verdict_changes import VerdictChange

# What the calculation reads.
VERDICT_KINDS: tuple[type[Record], ...] = (
    LineSettings,
    Material,
    Mix,
    Usage,
    Recovery,
    Idle,
    DayHours,
    Share,
    FixedShares,
    PerformanceTest,
    RunStream,
    Retest,
    DayReadings,
    PaperChart,
    Decision,
    Malfunction,
    Calibration,
    StatedTotal,  # It stands for the usage of a source that is entered monthly.
)
_ENTERED: list[type[Record]] = [
    *VERDICT_KINDS,
    ShortTestReview,
    Meter,
    Container,
    Ingredient,
    Waste,
    Cap,
    RecurringCheck,
    CheckResult,
    Permit,
    Condition,
    Evidence,
    ConditionAnswer,
    Task,
    Completion,
    DutyOwner,
    PlantDeviation,
    NoticeRule,
    SentNotice,
    Submission,
    *reporting.FILE_KINDS,
]
_STORED: list[type[Record]] = [
    *_ENTERED,
    *reporting.PAGE_KINDS,
    AnnualCertification,
    SavedEstimate,
    VerdictChange,
    ApprovalSetting,
    ProposedMaterial,
    ProposedIngredients,
]

# By name, as a file's rows are read. A file has readings one by one, which are stored by the day.
FILE_KINDS = {kind.KIND: kind for kind in _ENTERED} | {Reading.KIND: Reading}
# By name, as they are stored.
STORED_KINDS = {kind.KIND: kind for kind in _STORED}
