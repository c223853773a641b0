"""The Daily log's row for a material that is not in the list yet. It is added as awaiting data."""

from django import forms
from django.dispatch import Signal
from django.http import QueryDict

from coatings.core.problems import Problem, Refused
from coatings.core.record import Origin, Record
from coatings.records.materials import MATERIAL_KINDS, Material, Mix
from compliance.entry import attachments
from compliance.entry.log.log_day import LogDay
from compliance.entry.log.rows import UseRow
from compliance.entry.widgets import Known
from vocledger.accounts.models import Membership

# Sent with `access` and `file`, once a file that came with a new material is stored.
file_came_with_material = Signal()


class NewMaterialRow(UseRow, attachments.PhotoForm):
    """A usage row whose material is typed, with that material's kind and a picture of its label."""

    TYPED = (*UseRow.TYPED, "photo_held")

    def __init__(self, sheet: LogDay, known: Known, data: QueryDict | None) -> None:
        super().__init__(sheet, known, data, "new", {"unit": "gal", "material_is": "coating"})
        self.fields["material"].widget = forms.TextInput({"autocomplete": "off"})
        self["material"].label = "Name on the container"
        self.fields |= {
            "material_is": forms.Field(
                label="It is", widget=forms.Select(choices=MATERIAL_KINDS.items()), required=False
            ),
            "photo": forms.Field(
                label="A photo of its label, or its data sheet, if you have one",
                widget=forms.FileInput({"accept": attachments.ACCEPTED}),
                required=False,
            ),
            "photo_held": forms.Field(widget=forms.HiddenInput, required=False),
            "photo_name": forms.Field(widget=forms.HiddenInput, required=False),
        }
        self.hide("used_as")

    def pass_on_file(self, access: Membership) -> None:
        """Offer the saved file to the reader of data sheets."""
        if self.kept_photo:
            file_came_with_material.send(NewMaterialRow, access=access, file=self.kept_photo)

    def new_materials(self, origin: Origin, seen: int, was_sent: bool) -> list[Record]:
        """Return the material to add, unless it is known. A form that `was_sent` before gives it again."""
        name, book = self.text("material"), self.sheet.store.standing
        known = [*book.of(Material, name), *book.of(Mix, name)]
        if self.is_blank or any(one.origin.number <= seen or not was_sent for one in known):
            return []
        if self.text("material_is") not in MATERIAL_KINDS:
            raise Refused([Problem("Choose what kind of material it is.", origin, "material")])
        return [Material(" ".join(name.split()), self.text("material_is"), awaiting_data=True, origin=origin)]
