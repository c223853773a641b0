"""What a column of a file can be read as, and what its marks can mean, in users' words."""

from datetime import datetime

from coatings.core.record import columns_of
from coatings.reading.layout_schema import (
    CHECK_QUANTITY,
    CHECK_VOC,
    LEAVE_OUT,
    MARKS,
    MULTIPLIER,
    NO_READING,
    READ,
    RETURN,
    UNANSWERED,
    Mark,
)
from coatings.records.kinds import FILE_KINDS
from coatings.records.materials import MATERIAL_KINDS
from coatings.records.monitoring import SENSORS

_SERIES = {
    "usage": {
        "material=": "Quantity of the material in this header",
        "line=": "Quantity on the line in this header",
        "date=": "Quantity on the day in this header",
        "date:clock": "Time of day",
        MULTIPLIER: "Multiplies the quantity",
        CHECK_VOC: "The material's VOC, to be checked",
        CHECK_QUANTITY: "The quantity in another unit, to be checked",
    },
    "recovery": {MULTIPLIER: "Multiplies the quantity"},
    "temperatures": {f"sensor={sensor}": f"{label} temperature" for sensor, label in SENSORS.items()},
}


def targets_of(kind: str) -> dict[str, str]:
    """Return the label of each thing that a column of this kind can be read as. See `TableLayout`."""
    targets = {LEAVE_OUT: "Left out", MARKS: "Says what each row is"}
    for name, column in columns_of(FILE_KINDS[kind]).items():
        targets[name] = column.label
        if column.type is datetime:
            targets[f"{name}:date"] = f"{column.label}: its date alone"
            targets[f"{name}:half"] = "AM or PM" if name == "time" else f"{column.label}: its AM or PM"
        if name in ("date", "time"):
            targets |= {f"{name}:{part}": f"{column.label}: its {part} alone" for part in ("year", "month")}
    return targets | _SERIES.get(kind, {})


def target_label(kind: str, target: str) -> str:
    return targets_of(kind).get(target, target.replace("material=", "Quantity of "))


def marks_of(kind: str) -> dict[str, tuple[str, Mark]]:
    """What a value in a column of marks can mean: its label and its mark, by the key that a form sends."""
    marks: list[tuple[str, Mark]] = [("Used" if kind == "usage" else "Read", READ), ("Left out", LEAVE_OUT)]
    if kind == "usage":
        marks += [("Returns, to be taken off the day's use", RETURN), ("Coating", {"used_as": "coating"})]
        marks += [("Thinning", {"used_as": "diluent"}), ("Cleanup", {"used_as": "cleanup"})]
    elif kind == "temperatures":
        marks += [("No readings", NO_READING), *((label, {"sensor": key}) for key, label in SENSORS.items())]
    elif kind == "materials":
        marks += [(label, {"kind": key}) for key, label in MATERIAL_KINDS.items()]
    marks += [(f"In {unit}", {"unit": unit}) for unit in units_of(kind) if kind != "runs"]
    return {
        mark if isinstance(mark, str) else "=".join(*mark.items()): (label, mark) for label, mark in marks
    }


def mark_key(kind: str, mark: Mark) -> str:
    """Return the form's key for a mark.

    One that is not on offer, such as a tag's line and unit, is "kept".
    """
    keys = (key for key, (_label, one) in marks_of(kind).items() if one == mark)
    return next(keys, "" if mark == UNANSWERED else "kept")


def mark_label(kind: str, mark: Mark) -> str:
    if (key := mark_key(kind, mark)) != "kept":
        return marks_of(kind)[key][0] if key else "Choose…"
    return mark if isinstance(mark, str) else ", ".join(f"{name}: {text}" for name, text in mark.items())


def units_of(kind: str) -> list[str]:
    return [unit for column in columns_of(FILE_KINDS[kind]).values() for unit in column.units]
