"""The rows of a material's ingredients, for any form that takes them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from django.http import QueryDict

from coatings.core import chemicals
from coatings.core.cas_numbers import plain_cas
from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.core.record import NOWHERE
from coatings.core.record_parser import parse_record
from coatings.records.ingredients import NONE, Ingredient
from compliance.entry.record_forms import RecordForm, RecordRows, Texts
from compliance.entry.widgets import Known
from compliance.rules.ingredients import IngredientList

_PREFIX = "ingredient"
_LEAST_ROWS = 4
_MAIN = ("ingredient", "cas", "wt_pct")
_RARE = ("pollutant", "emitted_pct", "approval", "chemicals_edition")


class IngredientForm(RecordForm):
    """The form for one ingredient. A CAS number typed in place of the name is read as the number."""

    def texts(self) -> dict[str, str]:
        texts = super().texts()
        if not texts["cas"] and plain_cas(texts["ingredient"]):
            return texts | {"cas": texts["ingredient"], "ingredient": ""}
        return texts

    def has_rare_values(self) -> bool:
        return self.has_news([name for name in _RARE if name in self.fields])

    def wording(self, name: str, message: str) -> str:
        return super().wording(name, message).replace("in pollutant", "under “More”")


class RowReading(NamedTuple):
    """How a row is understood while it is typed. `blend_rows` are the HAP that a solvent blend would add."""

    position: int
    label: str
    record: Ingredient | None
    problem: str = ""
    blend_rows: Sequence[Texts] = ()


class IngredientRows:
    """The ingredient rows of a form, and the buttons that add some. See `parts/ingredient_rows.html`."""

    def __init__(self, known: Known, data: QueryDict | None, initial: Sequence[Texts] = ()) -> None:
        self._known = known
        self.rows = self._make_rows(data, initial)
        pressed = data.get("more", "") if data else ""
        if added := self._offered_rows().get(pressed) if pressed else None:
            typed = [row.texts() for row in self.rows]
            while len(typed) > len(initial) and not any(typed[-1][name] for name in _MAIN):
                typed.pop()
            self.rows = self._make_rows(None, [*typed, *added])

    def forms_for(self, material: str, effective: str) -> list[RecordForm]:
        """The rows as parts of this material's list, for an editor to read."""
        for row in self.rows:
            row.fixed.update(material=material, effective=effective)
        return list(self.rows)

    def readings(self) -> list[RowReading]:
        found = [_read(position, row) for position, row in enumerate(self.rows) if not row.is_blank]
        listed = {one.record.hap.pollutant for one in found if one.record and one.record.hap}
        return [
            one._replace(blend_rows=[row for row in one.blend_rows if row["ingredient"] not in listed])
            for one in found
        ]

    def hap_share(self) -> Fraction | None:
        """All HAP together as a part of the weight, or None until every row can be read."""
        records = [one.record for one in self.readings()]
        if not records or None in records:
            return None
        return IngredientList(list(filter(None, records))).hap_share

    @staticmethod
    def suggestions() -> list[tuple[str, chemicals.Chemical]]:
        return sorted(chemicals.latest_edition().names.items(), key=lambda pair: pair[0].casefold())

    def _offered_rows(self) -> dict[str, Sequence[Texts]]:
        """The rows that each button adds, by the button's value."""
        blends = {f"blend-{one.position}": one.blend_rows for one in self.readings()}
        return {"no-hap": [{"ingredient": NONE}], **blends}

    def _make_rows(self, data: QueryDict | None, initial: Sequence[Texts]) -> RecordRows:
        spare: list[Texts] = [{}] * max(_LEAST_ROWS - len(initial), 1)
        return RecordRows(_PREFIX, data, self._make_row, [*initial, *spare])

    def _make_row(self, data: QueryDict | None, prefix: str, initial: Texts) -> RecordForm:
        fixed = {"material": "", "effective": ""}
        if len(chemicals.EDITIONS) == 1:
            fixed["chemicals_edition"] = chemicals.FIRST_EDITION
        initial = {"chemicals_edition": chemicals.latest_edition().name, **initial}
        row = IngredientForm(
            Ingredient, self._known, data, prefix=prefix, initial=initial, fixed=fixed, needs=_MAIN
        )
        row.order_fields(_MAIN)
        row.relabel("ingredient", "Name")
        row.relabel("wt_pct", "% by weight")
        row.attribute("ingredient", "list", "chemical-names")
        row.attribute("pollutant", "list", "chemical-names")
        return row


def _read(position: int, row: RecordForm) -> RowReading:
    texts = row.texts()
    label = texts["ingredient"] or texts["cas"] or "A row with no name"
    blend_rows = _blend_rows(texts)
    try:
        record = parse_record(Ingredient, texts | {"material": "any", "effective": ""}, NOWHERE)
    except Refused as refusal:
        problem = refusal.problems[0]
        message = row.wording(problem.column, problem.message)
        return RowReading(
            position, label, None, message.replace("Fill this in", "Give its share"), blend_rows
        )
    return RowReading(position, record.label, record, "", () if record.hap else blend_rows)


def _blend_rows(texts: Texts) -> list[Texts]:
    """The default HAP of a solvent blend, each as a share of the whole material."""
    try:
        blend = chemicals.latest_edition().blend(chemicals.read_cas(texts["cas"]), texts["ingredient"])
        row = parse_record(
            Ingredient,
            {"material": "any", "ingredient": "blend", "pollutant": NONE, "wt_pct": texts["wt_pct"]},
            NOWHERE,
        )
    except (ValueError, Refused):
        return []
    shares = blend.hap_wt_pct.items() if blend else ()
    return [{"ingredient": hap, "wt_pct": Figure.of(pct * row.share).text} for hap, pct in shares]
