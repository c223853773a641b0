"""What a column of a file can be mapped to, in users' words."""

from datetime import datetime

from coatings.core.record import columns_of
from coatings.reading.choices import LEAVE_OUT
from coatings.records.kinds import FILE_KINDS
from coatings.records.monitoring import SENSORS

_SERIES = {
    "usage": {
        "material=": "Quantity of the material in this header",
        "line=": "Quantity on the line in this header",
        "date=": "Quantity on the day in this header",
    },
    "temperatures": {f"sensor={sensor}": f"{label} temperature" for sensor, label in SENSORS.items()},
}


def targets_of(kind: str) -> dict[str, str]:
    """Labels by target: see `choices.Layout`."""
    targets = {LEAVE_OUT: "Left out"}
    for name, column in columns_of(FILE_KINDS[kind]).items():
        targets[name] = column.label
        if column.type is datetime:
            targets[f"{name}:date"] = f"{column.label}: its date alone"
    return targets | _SERIES.get(kind, {})


def target_label(kind: str, target: str) -> str:
    return targets_of(kind).get(target, target)


def units_of(kind: str) -> list[str]:
    return [unit for column in columns_of(FILE_KINDS[kind]).values() for unit in column.units]
