"""Figures that wait for a manager's approval, and the plant's choice to require it."""

from typing import Annotated, ClassVar

from coatings.core.columns import Column
from coatings.core.record import Record, columns_of
from coatings.records.materials import Material


class ApprovalSetting(Record):
    """Whether a material's figures that staff enter count only once a manager has approved them."""

    KIND = "approval_settings"
    TITLE = "Approval settings"
    NOUN = "approval setting"
    IDENTITY = ()
    STANDING = True
    MANAGERS_ONLY = True

    approval_required: Annotated[bool, Column("A manager approves figures that staff enter")] = False


class ProposedMaterial(Material):
    """A material's figures as staff entered them. They count for nothing until a manager approves them."""

    KIND = "proposed_materials"
    TITLE = "Figures awaiting approval"
    NOUN = "proposed composition"
    IDENTITY: ClassVar[tuple[str, ...] | None] = None

    replaces: int = 0  # The number of the stored record that these figures correct, if they correct one.

    @classmethod
    def of(cls, material: Material, replaces: int = 0) -> "ProposedMaterial":
        values = {name: getattr(material, name) for name in columns_of(Material)}
        return cls(**values, replaces=replaces, origin=material.origin)

    def as_material(self) -> Material:
        return Material(**{name: getattr(self, name) for name in columns_of(Material)})
