"""Three-hour blocks of temperature, in words."""

from typing import NamedTuple

from compliance.rules.temperatures import BLOCK_MINUTES
from compliance.rules.workings import Monitoring, TemperatureBlock


class BlockText(NamedTuple):
    """A three-hour block with its hours and state in words. `look` and `icon` are as for a status."""

    block: TemperatureBlock
    hours: str
    look: str
    icon: str
    words: str


def hours_of(start_minute: int | None) -> str:
    if start_minute is None:
        return "Paper chart, lowest"
    return f"{start_minute // 60:02}:00–{(start_minute + BLOCK_MINUTES) // 60:02}:00"


def shown_blocks(monitoring: Monitoring) -> list[BlockText]:
    has_floor = monitoring.lowest_temp_c is not None or monitoring.lowest_rise_c is not None
    return [
        BlockText(block, hours_of(block.start_minute), *_state(block, has_floor))
        for block in monitoring.blocks
    ]


def _state(block: TemperatureBlock, has_floor: bool) -> tuple[str, str, str]:
    if block.is_low:
        return "exceedance", "thermometer-snowflake", "Low, decided" if block.is_decided else "Low"
    if block.missing_minutes:
        return "missing", "circle-dashed", "No record" if block.mean_c is None else "Gap in the record"
    return ("compliant", "check", "Hot enough") if has_floor else ("idle", "minus", "No minimum to check")
