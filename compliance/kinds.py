"""Every kind of record."""

from coatings.lines import LineSettings
from coatings.materials import Material, Mix
from coatings.records import Record
from coatings.supply import FixedShares, Share
from coatings.usage import DayHours, Idle, Recovery, Usage
from compliance.estimates.saved import SavedEstimate
from compliance.records import reporting
from compliance.records.history import VerdictChange
from compliance.records.monitoring import (
    Calibration,
    DayReadings,
    Decision,
    Malfunction,
    Meter,
    PaperChart,
    Reading,
)
from compliance.records.testing import PerformanceTest, Retest, RunStream, ShortTestReview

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
)
_ENTERED: list[type[Record]] = [*VERDICT_KINDS, ShortTestReview, Meter, *reporting.FILE_KINDS]
_STORED: list[type[Record]] = [*_ENTERED, *reporting.PAGE_KINDS, SavedEstimate, VerdictChange]

# By name, as a file's rows are read. A file has readings one by one, which are stored by the day.
FILE_KINDS = {kind.KIND: kind for kind in _ENTERED} | {Reading.KIND: Reading}
# By name, as they are stored.
STORED_KINDS = {kind.KIND: kind for kind in _STORED}
