"""Which deviations of different kinds are one event, such as a cold oxidizer and the exceedance from it."""

from collections.abc import Collection

from compliance.deviations.kinds import LOW_TEMPERATURE, MALFUNCTION
from compliance.rules.results import EXCEEDANCE, UNDETERMINED

_CAUSES = frozenset({LOW_TEMPERATURE, MALFUNCTION})
_EFFECTS = frozenset({EXCEEDANCE, UNDETERMINED})


def kinds_with(kind: str, on_its_days: Collection[str]) -> set[str]:
    """Return those of the other kinds, on a deviation's line and days, that are taken to be the same event.

    They are if the control device failed: the day's verdict then follows from that.
    """
    together = {kind, *on_its_days} & (_CAUSES | _EFFECTS)
    return together - {kind} if kind in together and together & _CAUSES else set()
