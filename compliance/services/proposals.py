"""Holding back the figures and ingredients that staff enter, where a manager approves them first."""

from dataclasses import replace

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.ingredients import Ingredient
from coatings.records.materials import Material
from coatings.records.proposed_materials import ApprovalSetting, ProposedIngredients, ProposedMaterial
from compliance.repository import typed
from compliance.rules.book import Book
from compliance.services.plan import WritePlan


def is_approval_required(book: Book) -> bool:
    return any(setting.approval_required for setting in book.every(ApprovalSetting))


def changes_figures(plan: WritePlan) -> bool:
    """Whether the plan adds, corrects or voids a material's figures or ingredients that count."""
    return any(map(_needs_approval, plan.changed(Material, Ingredient)))


def held_for_approval(plan: WritePlan) -> WritePlan:
    """The plan with proposals in place of its figures. A new material is added as awaiting data."""
    standing = plan.store.standing
    if not (is_approval_required(standing) and any(map(_needs_approval, plan.new()))):
        return plan
    held = replace(plan, added=[], corrected=[], touches=[], warnings=[], moved_starts={})
    names = set(standing.names(Material))
    for old, new in (*plan.corrected, *((None, record) for record in plan.added)):
        was = typed(old) if old else None
        # Staff may not correct a Method 24 result at all, so that is left for the check of rights.
        if isinstance(new, Material) and _has_figures(new) and not getattr(was, "is_method24", False):
            held.added.append(ProposedMaterial.of(new, old.number if old and _has_figures(was) else 0))
            if name_key(new.material) not in names:
                names.add(name_key(new.material))
                held.added.append(Material(new.material, new.kind, awaiting_data=True, origin=new.origin))
        elif isinstance(new, Ingredient):
            continue
        elif old:
            held.corrected.append((old, new))
        else:
            held.added.append(new)
    lists = _proposed_lists(plan)
    held.added += lists
    held.voided = [old for old in plan.voided if not any(old.number in one.replaces for one in lists)]
    kinds: dict[type[Record], type[Record]] = {Material: ProposedMaterial, Ingredient: ProposedIngredients}
    held.attachments = plan.attachments | {
        proposed: plan.attachments[kind] for kind, proposed in kinds.items() if kind in plan.attachments
    }
    held.validate()
    return held


def _proposed_lists(plan: WritePlan) -> list[ProposedIngredients]:
    """Return each list that the plan adds to or corrects, whole, as the plan would leave it."""
    new = (one for one in plan.new() if isinstance(one, Ingredient))
    lists = []
    for key, effective in dict.fromkeys((name_key(one.material), one.effective) for one in new):
        before, after = (
            [row for row in book.of(Ingredient, key) if row.effective == effective]
            for book in (plan.store.standing, plan.standing)
        )
        changed = (old.number for old in plan.old() if (old.kind, old.subject) == (Ingredient.KIND, key))
        lists.append(
            ProposedIngredients.of(after, sorted({*changed, *(row.origin.number for row in before)}))
        )
    return lists


def _needs_approval(record: Record) -> bool:
    return isinstance(record, Ingredient) or _has_figures(record)


def _has_figures(record: Record | None) -> bool:
    return type(record) is Material and not record.awaiting_data
