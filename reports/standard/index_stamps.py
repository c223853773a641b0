"""Track which coating lines' rows in a stored report index are out of date and must be rebuilt."""

from collections.abc import Mapping

from compliance.models import LineProgress
from reports.models import IndexStamp
from vocledger.accounts.models import Plant
from vocledger.digests import digest


def behind(
    plant: Plant,
    index: str,
    more: Mapping[str, object] | None = None,
    *,
    with_plant: bool = False,
    of_all: str = "",
) -> dict[str, str]:
    """Return the new stamp of each line whose part of the index is out of date.

    Call it before reading the results: if they move on, the line is redone. `more` is whatever else a line's
    part depends on. `with_plant` adds the line "", for the whole plant, which is behind whenever any line is.
    `of_all` is what every line's part depends on.
    """
    progress = LineProgress.objects.filter(plant=plant)
    now = {
        line: " ".join(map(str, (*state, (more or {}).get(line)))) + of_all
        for line, *state in progress.values_list("line", "entry_number", "through", "rules_version")
    }
    if with_plant:
        now[""] = digest(str((sorted(now.items()), (more or {}).get(""))))
    kept = dict(IndexStamp.objects.filter(plant=plant, index=index).values_list("line", "stamp"))
    return {line: stamp for line, stamp in now.items() if kept.get(line) != stamp}


def keep(plant: Plant, index: str, stamps: Mapping[str, str]) -> None:
    IndexStamp.objects.filter(plant=plant, index=index, line__in=list(stamps)).delete()
    IndexStamp.objects.bulk_create(
        IndexStamp(plant=plant, index=index, line=line, stamp=stamp) for line, stamp in stamps.items()
    )
