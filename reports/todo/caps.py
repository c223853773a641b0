"""Things to do about caps: those that are near, and the records that a cap needs and lacks."""

import json
from collections.abc import Iterator, Sequence

from django.urls import reverse

from coatings.core.names import name_key
from coatings.core.phrases import counted, listed
from coatings.records.caps import DAY
from compliance.deviations.report_basis import Basis
from compliance.results.totals import month_results
from compliance.rules.caps import EXCEEDED, CapPeriod
from compliance.rules.ingredients import IngredientLists
from compliance.rules.monthly import month_end, month_of
from reports.standard.layouts.totals import against_cap
from reports.todo.item import Todo

_MOST_NAMES = 5


def near(basis: Basis, periods: Sequence[CapPeriod]) -> Iterator[Todo]:
    """Yield an item for each cap that is near or over its limit. Of a daily cap, only today counts."""
    url = reverse("report", args=[basis.plant.pk, "caps"])
    found = [one for one in periods if one.is_near and (one.record.period != DAY or one.last == basis.today)]
    for one in {one.record.key: one for one in sorted(found, key=lambda one: one.share or 0)}.values():
        is_over = one.status == EXCEEDED
        key = f"cap {' '.join(one.record.key)} {one.last} {is_over}"
        yield Todo(key, against_cap(one), url, "See caps", "now" if is_over else "soon", is_mailed=True)


def unsettled(basis: Basis, periods: Sequence[CapPeriod]) -> Iterator[Todo]:
    """Yield an item for the materials whose ingredients a cap on HAP needs and lacks."""
    lacking = [one for one in periods if "hap_unknown" in one.flags]
    if lacking and (names := _without_ingredients(basis, lacking)):
        more = [counted(len(names) - _MOST_NAMES, "other")] if len(names) > _MOST_NAMES else []
        text = (
            f"A cap on HAP needs the ingredients of {listed([*names[:_MOST_NAMES], *more])}."
            ' Enter them, or "none" for a material with no HAP.'
        )
        url = reverse("record-add", args=[basis.plant.pk, "ingredients"], query={"material": names[0]})
        yield Todo(f"ingredients {' '.join(map(name_key, names))}", text, url, "Enter them", "soon")


def _without_ingredients(basis: Basis, periods: Sequence[CapPeriod]) -> list[str]:
    """The materials that these periods' lines used in a month by whose end they had no list."""
    lists, names = IngredientLists(basis.store.standing), set[str]()
    rows = month_results(basis.plant, month_of(min(one.first for one in periods)), basis.today)
    caps = {one.record.key: one.record for one in periods}.values()
    for line, month, text in rows.values_list("line", "month", "material_names"):
        for name in json.loads(text):
            is_needed = any(
                (not cap.line_names or line in cap.line_names)
                and (not cap.materials or name_key(name) in cap.materials.names)
                for cap in caps
            )
            if is_needed and lists.in_force(name, month_end(month)) is None:
                names.add(name)
    return sorted(names)
