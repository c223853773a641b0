"""Figures that wait for a manager's approval, and the plant's choice to require it."""

import json
from collections.abc import Sequence
from datetime import date
from typing import Annotated, ClassVar

from coatings.core.columns import Column
from coatings.core.record import Record, columns_of, name_in
from coatings.core.record_parser import parse_record
from coatings.records.ingredients import Ingredient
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
    WHAT: ClassVar[str] = "figures"
    IDENTITY: ClassVar[tuple[str, ...] | None] = None

    replaces: int = 0  # The number of the stored record that these figures correct, if they correct one.

    @classmethod
    def of(cls, material: Material, replaces: int = 0) -> "ProposedMaterial":
        values = {name: getattr(material, name) for name in columns_of(Material)}
        return cls(**values, replaces=replaces, origin=material.origin)

    def as_material(self) -> Material:
        return Material(**{name: getattr(self, name) for name in columns_of(Material)})


class ProposedIngredients(Record):
    """A material's whole list of ingredients as staff entered it. It counts once a manager approves it."""

    KIND = "proposed_ingredients"
    TITLE = "Ingredients awaiting approval"
    NOUN = "proposed list of ingredients"
    WHAT: ClassVar[str] = "ingredients"
    STANDING = True

    material: Annotated[str, Column("Material", names="material")]
    summary: Annotated[str, Column("Ingredients")]
    effective: Annotated[date | None, Column("In force from")] = None
    rows_json: str = "[]"  # Each row's texts, by the columns of `ingredients`.
    replaces: tuple[int, ...] = ()  # The numbers of the stored rows whose place this list takes.

    subject = name_in("material")

    @classmethod
    def of(cls, rows: Sequence[Ingredient], replaces: Sequence[int]) -> "ProposedIngredients":
        summary = "; ".join(f"{row.label} {row.wt_pct} %" if row.wt_pct else row.label for row in rows)
        texts = json.dumps([row.texts() for row in rows])
        return cls(
            rows[0].material, summary, rows[0].effective, texts, tuple(replaces), origin=rows[0].origin
        )

    def rows(self) -> list[Ingredient]:
        return [parse_record(Ingredient, texts) for texts in json.loads(self.rows_json)]
