"""Holding back the figures that staff enter, at a plant where a manager approves them first."""

from dataclasses import replace

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.materials import Material
from coatings.records.proposed_materials import ApprovalSetting, ProposedMaterial
from compliance.repository import typed
from compliance.rules.book import Book
from compliance.services.plan import WritePlan


def is_approval_required(book: Book) -> bool:
    return any(setting.approval_required for setting in book.every(ApprovalSetting))


def changes_figures(plan: WritePlan) -> bool:
    """Whether the plan adds, corrects or voids a material's figures that count."""
    old = (typed(stored) for stored in plan.old() if stored.kind == Material.KIND)
    return any(map(_has_figures, (*plan.new(), *old)))


def held_for_approval(plan: WritePlan) -> WritePlan:
    """The plan with proposals in place of its figures. A new material is added as awaiting data."""
    standing = plan.store.standing
    if not (is_approval_required(standing) and any(map(_has_figures, plan.new()))):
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
        elif old:
            held.corrected.append((old, new))
        else:
            held.added.append(new)
    if file := plan.attachments.get(Material):
        held.attachments = plan.attachments | {ProposedMaterial: file}
    held.validate()
    return held


def _has_figures(record: Record | None) -> bool:
    return type(record) is Material and not record.awaiting_data
