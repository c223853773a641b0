"""Keeps the rows that were counted in containers in step with the containers' sizes."""

from collections.abc import Iterator

from msgspec.structs import replace

from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.core.problems import Problem, Refused
from coatings.records.containers import Container, container_key
from coatings.records.materials import Mix
from coatings.records.usage import Usage
from compliance.repository import Store, typed
from compliance.services.logged_mixes import MixUse, every_use, follow_recipes
from compliance.services.plan import SPLIT_AGAIN, WritePlan
from compliance.validation.container_quantities import sized
from compliance.validation.prepare import prepare


def follow_containers(plan: WritePlan, problems: list[Problem]) -> None:
    """Add to the plan a correction of each stored row whose container it gives another size or name."""
    materials = {old.subject for old in plan.old() if old.kind == Container.KIND}
    materials |= {name_key(new.material) for new in plan.new() if isinstance(new, Container)}
    materials &= plan.store.standing.names(Container).keys()
    if not materials:
        return
    going, names = {old.number for old in plan.old()}, _new_names(plan)
    changed: list[Usage] = []
    sizeless: list[Usage] = []
    for use, row in _counted_uses(plan.store, materials):
        if not going.isdisjoint(stored.number for stored in use.stored):
            continue
        name = names.get((name_key(row.material), container_key(row.typed_unit)), row.typed_unit)
        try:
            new = sized(replace(row.as_typed(), unit=name, origin=SPLIT_AGAIN), plan.standing)
        except Refused:
            sizeless.append(row)
            continue
        if new.meaning() != row.meaning():
            changed.append(row)
            use.replace_in(plan, prepare([new], plan.standing, plan.store.plant.zone, problems))
    if sizeless:
        cure = "Correct what the container holds instead, or first correct or void those rows."
        problems.append(Problem(f"This leaves no size for {_described(sizeless)}. {cure}"))
    if changed:
        cure = "If its size changed on some day, add the new size from that date instead."
        is_added = not any(old.kind == Container.KIND for old in plan.old())
        plan.warnings.append(
            Problem(f"This corrects {_described(changed)}. {'' if is_added else cure}".strip())
        )


def follow_import(plan: WritePlan, problems: list[Problem]) -> None:
    """Work stored rows out again where an import, or its void, changes their containers or recipes.

    The ledger entry lists those rows, which later imports take as corrected on the site.
    """
    before = {old.number for old in plan.old()}
    follow_containers(plan, problems)
    recipes = [record for record in plan.new() if isinstance(record, Mix)]
    if recipes or any(old.kind == Mix.KIND for old in plan.old()):
        follow_recipes(plan, recipes, problems)
    if numbers := [old.number for old in plan.old() if old.number not in before]:
        plan.detail["split_again"] = numbers


def _new_names(plan: WritePlan) -> dict[tuple[str, str], str]:
    """Return the new name of each container that the plan renames, by its material's and its old key."""
    names = {}
    for stored, new in plan.corrected:
        if isinstance(new, Container) and isinstance(old := typed(stored), Container):
            kept = {container_key(one.container) for one in plan.standing.of(Container, old.material)}
            if container_key(old.container) not in kept:
                names[stored.subject, container_key(old.container)] = new.container
    return names


def _counted_uses(store: Store, materials: set[str]) -> Iterator[tuple[MixUse, Usage]]:
    """Yield each use of these materials or mixes that was counted in containers, and the records of it."""
    for stored in store.live(Usage).filter(topic__in=materials, content__contains='"typed_unit":'):
        if isinstance(row := typed(stored), Usage):
            yield MixUse([stored], [row]), row
    for use in every_use(store) if materials & store.standing.names(Mix).keys() else ():
        if (whole := use.whole) and whole.typed_unit and name_key(whole.material) in materials:
            yield use, whole


def _described(rows: list[Usage]) -> str:
    days = sorted(row.date for row in rows)
    span = f"on {days[0]}" if days[0] == days[-1] else f"from {days[0]} to {days[-1]}"
    what = sorted({f'the {row.typed_unit} of "{row.material}"' for row in rows})
    return f"{counted(len(rows), 'usage row')} counted by {' or '.join(what[:3])}, {span}"
