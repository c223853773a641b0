"""The columns of the lists on a line's page. Their cells are in templates/reports/pages/line."""

from django_tables2 import Column

from vocledger.lists import FIGURES, ListTable


class TrendTable(ListTable):
    title, anchor, find_in = "Daily figures", "trend", ("date", "mark__words")

    date = Column("Day")
    status = Column("Status", "mark__words")
    content = Column("Content (G), lb/gal", "verdict__g_cw", attrs=FIGURES)
    control = Column("Control (R)", "verdict__r", attrs=FIGURES)
    n = Column("Emitted (N), lb/gal", attrs=FIGURES)
    limit = Column("Limit, lb/gal", "verdict__limit", order_by="verdict__limit__value", attrs=FIGURES)


class PerformanceTable(ListTable):
    title, anchor, find_in = "Performance tests", "tests", ("test__date", "mark__words")
    when_empty = "No test is on record. The oxidizer earns no credit until one is entered."

    date = Column("Test", "test__date")
    capture = Column("Capture (F)", "test__capture", attrs=FIGURES)
    destruction = Column("Destruction (E)", "test__destruction", attrs=FIGURES)
    overall = Column("Overall (R)", "test__r", attrs=FIGURES)
    temperature = Column("Temperature", "test__temp_c", attrs=FIGURES, exclude_from_export=True)
    temperature_c = Column("Temperature, °C", "test__temp_c", visible=False)
    status = Column("Status", "mark__words")


class CalibrationTable(ListTable):
    title, anchor, find_in = "Calibrations", "calibrations", ("record__date", "record__sensor")
    when_empty = "No calibration is on record. Each temperature sensor needs one."

    date = Column("Date", "record__date")
    sensor = Column("Sensor", "record__sensor")
    reading = Column("Read", "record__reading", orderable=False, attrs=FIGURES)
    reference = Column("Reference", "record__reference", orderable=False, attrs=FIGURES)
    unit = Column("Unit", "record__unit", visible=False)
    error_c = Column("Error, and allowed", attrs=FIGURES, exclude_from_export=True)
    passes = Column("Check")
    next_due = Column("Next due", "record__next_due")

    def value_passes(self, value: bool) -> str:
        return "Passes" if value else "Fails"


class MeterTable(ListTable):
    title, anchor, find_in = "Recovery meters", "meters", ("date", "meter", "note")
    when_empty = "No meter is on record. Record the equipment that measures the recovered solvent."

    date = Column("Installed or calibrated")
    meter = Column("Meter")
    accuracy_pct = Column("Accuracy, %", order_by="accuracy_pct__value", attrs=FIGURES)
    next_due = Column("Next due")


class MalfunctionTable(ListTable):
    title, page_size, anchor, find_in = "Malfunctions", 10, "malfunctions", ("texts__start", "cause")
    when_empty = "None is on record. Hours in which the device does not work are recorded here."

    event = Column("What")
    start = Column("Start", "texts__start")
    end = Column("End", "texts__end")
    cause = Column("Cause")
    notice_sent = Column("Notice sent")


class FixedShareTable(ListTable):
    title, anchor, find_in = "Fixed shares", "shares", ("effective", "approval")
    when_empty = "There are none, so each day needs the area and the dry weight that each line coated."

    effective = Column("From")
    end = Column("Last day")
    system = Column("Supply")
    shares_pct = Column("Shares", "shares_pct__text")
    approval = Column("Approval")
