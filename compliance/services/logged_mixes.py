"""A logged mix is stored as its parts. This finds the parts of one use, and splits a use anew."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.core.problems import Problem
from coatings.core.record import NOWHERE, Record
from coatings.records.materials import Mix
from coatings.records.usage import Usage
from compliance.repository import Store, typed
from compliance.services.plan import SPLIT_AGAIN, WritePlan
from compliance.validation.measurements import out_of_note
from compliance.validation.prepare import prepare, recipe_on
from vocledger.ledger.models import RecordQuerySet, StoredRecord

_DETAILS = ("batch", "category", "added_to", "used_as", "shift")


class MixUse(NamedTuple):
    """One logged use of a mix: the current usage records of its components."""

    stored: list[StoredRecord]
    parts: list[Usage]

    @property
    def whole(self) -> Usage | None:
        """The use as one row that names the mix. None if it was given as parts, and not split by a recipe."""
        first = self.parts[0]
        pattern = re.compile(rf"From .+? of {re.escape(first.mix)}(?:; (.*))?", re.DOTALL)
        found = next(filter(None, (pattern.fullmatch(part.note) for part in self.parts)), None)
        if not found or any(part.unit != first.unit for part in self.parts):
            return None
        try:
            quantity = Figure.of(sum((part.quantity.value for part in self.parts), Fraction(0)))
        except ValueError:
            return None
        whole = replace(first, material=first.mix, quantity=quantity, note=found[1] or "", mix="")
        return out_of_note(replace(whole, origin=NOWHERE, **dict.fromkeys(self._differing(), "")))

    def paired_with(self, new: Sequence[Record]) -> list[tuple[StoredRecord, Record]]:
        """Each stored part with the new one of its material. Empty unless both have the same materials."""
        by_material = {name_key(record.topic): record for record in new}
        if sorted(by_material) != sorted(stored.topic for stored in self.stored):
            return []
        pairs = []
        for stored, old in zip(self.stored, self.parts, strict=True):
            part = by_material[stored.topic]
            own = {name: getattr(old, name) for name in self._differing() if not getattr(part, name)}
            pairs.append((stored, replace(part, **own)))
        return pairs

    def replace_in(self, plan: WritePlan, new: Sequence[Record]) -> None:
        """Have the plan put new parts in place of these: as corrections, if their materials are the same."""
        if pairs := self.paired_with(new):
            plan.corrected += pairs
        else:
            plan.voided += self.stored
            plan.added += new

    def _differing(self) -> list[str]:
        """The details in which its parts differ, such as batches of their own. Each part keeps those."""
        return [name for name in _DETAILS if len({getattr(part, name) for part in self.parts}) > 1]


def use_of(store: Store, part: StoredRecord) -> MixUse | None:
    """Return the logged use of a mix of which this record is a live part, or None."""
    mix, first = _mix_of(part), part
    if not mix:
        return None
    records = StoredRecord.objects.filter(plant=store.plant, kind=Usage.KIND, is_void=False)
    while first.supersedes and _mix_of(earlier := records.get(number=first.supersedes)) == mix:
        first = earlier
    versions = later = list(records.filter(subject=first.subject, day=first.day, entry=first.entry_id))
    while later := list(records.filter(supersedes__in=[one.number for one in later])):
        versions = versions + later
    live = store.live(Usage).filter(number__in=[one.number for one in versions])
    return next((use for use in _uses(versions, live) if part in use.stored), None)


def as_logged(rows: Iterable[Usage]) -> Iterator[Usage]:
    """Yield the rows, with the parts of a mix as one row where its note keeps how it was measured."""
    for (mix, *_rest), group in groupby(rows, lambda row: (row.mix, row.date, row.shift, row.note)):
        parts = list(group)
        whole = MixUse([], list({part.topic: part for part in parts}.values())).whole if mix else None
        yield from [whole] if whole and whole.measurement else parts


def split_again(store: Store, use: MixUse, whole: Usage, problems: list[Problem]) -> list[Record]:
    """The parts of a use that is corrected to `whole`. If its amount and recipe stay, so does each part's."""
    parts = prepare([whole], store.standing, store.plant.zone, problems)
    old, recipe = use.whole, recipe_on(store.standing, whole.material, whole.date)
    if not old or recipe is None or _total(parts) != _total(use.parts):
        return parts
    kept = {name_key(part.material): part for part in use.parts}
    is_same_recipe = recipe == recipe_on(store.standing, old.material, old.date)
    if not (is_same_recipe and kept.keys() <= {name_key(part.topic) for part in parts}):
        return parts
    return [
        replace(part, quantity=kept[key].quantity) for part in parts if (key := name_key(part.topic)) in kept
    ]


def follow_recipes(plan: WritePlan, recipes: Sequence[Mix], problems: list[Problem]) -> None:
    """Add to the plan a new split of each logged use that these recipes, or voided ones, bear on."""
    going = {old.number for old in plan.old()}
    changed = [
        (use, parts)
        for use, parts in _outdated_uses(plan, recipes, problems)
        if going.isdisjoint(stored.number for stored in use.stored)
    ]
    for use, parts in changed:
        use.replace_in(plan, parts)
    if changed:
        message = f"This recipe changes the parts of {_described([use for use, _parts in changed])}."
        plan.warnings.append(Problem(message))


def _outdated_uses(
    plan: WritePlan, recipes: Sequence[Mix], problems: list[Problem]
) -> Iterator[tuple[MixUse, list[Record]]]:
    """The logged uses whose parts are not what the plan's recipes give, each with its new parts."""
    store = plan.store
    names = {name_key(mix.mix): mix.mix for mix in recipes}
    names |= {old.subject: old.subject for old in plan.old() if old.kind == Mix.KIND}
    for old, new in plan.corrected:
        if old.kind == Mix.KIND and not plan.standing.of(Mix, old.subject):
            names[old.subject] = new.subject
    given = {mix.identity() for mix in recipes}
    for use in every_use(store) if any(store.standing.of(Mix, name) for name in names) else ():
        whole, name = use.whole, names.get(name_key(use.parts[0].mix))
        if not (whole and name and (recipe := recipe_on(plan.standing, name, whole.date))):
            continue
        if recipe.identity() in given or recipe != recipe_on(store.standing, whole.material, whole.date):
            parts = prepare(
                [replace(whole, material=name, origin=SPLIT_AGAIN)], plan.standing, store.plant.zone, problems
            )
            if parts and _amounts(parts) != _amounts(use.parts):
                yield use, parts


def _described(uses: Sequence[MixUse]) -> str:
    days: list[date] = sorted(use.parts[0].date for use in uses)
    span = f"on {days[0]}" if days[0] == days[-1] else f"from {days[0]} to {days[-1]}"
    return f'{counted(len(uses), "logged use")} of "{uses[0].parts[0].mix}", {span}'


def is_logged(store: Store, mix: str) -> bool:
    parts = _with_a_mix(store.live(Usage)).iterator()
    return any(name_key(_mix_of(part)) == name_key(mix) for part in parts)


def every_use(store: Store) -> list[MixUse]:
    versions = StoredRecord.objects.filter(plant=store.plant, kind=Usage.KIND, is_void=False)
    return _uses(_with_a_mix(versions), _with_a_mix(store.live(Usage)))


def _with_a_mix(usage: RecordQuerySet) -> RecordQuerySet:
    """Keep the usage rows that are parts of a mix. A stored record leaves out its blank columns."""
    return usage.filter(content__contains='"mix":')


def _uses(versions: Iterable[StoredRecord], live: RecordQuerySet) -> list[MixUse]:
    """Group stored usage rows into the uses of mixes that they are parts of.

    A use's parts are stored one after another, each material once, and a correction stays in its use.
    """
    live_numbers = set(live.values_list("number", flat=True))
    uses: dict[int, MixUse] = {}
    member_of: dict[int, tuple[int, str]] = {}
    latest: dict[tuple[object, ...], tuple[int, set[str]]] = {}
    for stored in sorted(versions, key=lambda one: one.number):
        part = typed(stored)
        if not (isinstance(part, Usage) and part.mix):
            continue
        key, mix = member_of.get(stored.supersedes or 0, (0, ""))
        if mix != part.mix:
            place = (
                stored.entry_id,
                stored.source,
                stored.row,
                stored.subject,
                stored.day,
                part.mix,
                part.note,
            )
            if place not in latest or stored.topic in latest[place][1]:
                latest[place] = stored.number, set()
            key, materials = latest[place]
            materials.add(stored.topic)
        member_of[stored.number] = key, part.mix
        if stored.number in live_numbers:
            use = uses.setdefault(key, MixUse([], []))
            use.stored.append(stored)
            use.parts.append(part)
    return list(uses.values())


def _total(parts: Sequence[Record]) -> tuple[Fraction, set[str]]:
    units = {part.unit for part in parts if isinstance(part, Usage)}
    return sum(_amounts(parts).values(), Fraction(0)), units


def _amounts(parts: Sequence[Record]) -> dict[str, Fraction]:
    return {name_key(part.material): part.quantity.value for part in parts if isinstance(part, Usage)}


def _mix_of(stored: StoredRecord) -> str:
    record = typed(stored)
    return record.mix if isinstance(record, Usage) else ""
