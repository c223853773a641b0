"""The forms for uploading, confirming and voiding."""

import secrets
from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from coatings.reading.reader import InputFile
from coatings.reading.size_limits import LARGEST_FILE, MEGABYTE

PASTED = "Pasted cells.txt"
_LONGEST_REASON = 2000
_MOST_FILES = settings.DATA_UPLOAD_MAX_NUMBER_FILES
_LARGEST_PASTE = 2 * MEGABYTE
_TOO_MANY_FILES = f"An upload takes at most {_MOST_FILES} files. Import them in parts."
_TOO_MUCH_PASTED = f"At most {_LARGEST_PASTE // MEGABYTE} MB of cells can be pasted. Upload the file instead."


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        return [forms.FileField.clean(self, one) for one in data or ()]


class UploadForm(forms.Form):
    token = forms.CharField(widget=forms.HiddenInput, max_length=64, initial=secrets.token_urlsafe)
    chosen = _FilesField(
        label="Files",
        required=False,
        allow_empty_file=True,
        widget=_FilesInput({"data-most": _MOST_FILES, "data-too-much": _TOO_MANY_FILES}),
        help_text=f"CSV, XLSX, XLS or ODS: up to {_MOST_FILES} files, {LARGEST_FILE // MEGABYTE} MB in all.",
    )
    pasted = forms.CharField(
        label="Or paste cells",
        required=False,
        strip=False,
        widget=forms.Textarea(
            {
                "rows": 4,
                "spellcheck": "false",
                "wrap": "off",
                "data-most": _LARGEST_PASTE,
                "data-too-much": _TOO_MUCH_PASTED,
            }
        ),
        help_text=f"Copy them from your spreadsheet with their header: up to {_LARGEST_PASTE // MEGABYTE} MB,"
        " which is about 20,000 rows.",
    )

    def clean_pasted(self) -> str:
        pasted: str = self.cleaned_data["pasted"]
        if len(pasted.encode()) > _LARGEST_PASTE:
            raise forms.ValidationError(_TOO_MUCH_PASTED)
        return pasted

    def clean(self) -> None:
        files = self.cleaned_data.get("chosen", ())
        if sum(file.size for file in files) > LARGEST_FILE:
            self.add_error("chosen", f"These are over {LARGEST_FILE // MEGABYTE} MB. Import them in parts.")
        elif not self.errors and not files and not self.cleaned_data["pasted"].strip():
            self.add_error("chosen", "Choose a file, or paste cells below.")

    def input_files(self) -> list[InputFile]:
        files = [InputFile(file.name, file.read()) for file in self.cleaned_data["chosen"]]
        pasted = self.cleaned_data["pasted"]
        return [*files, InputFile(PASTED, pasted.encode())] if pasted.strip() else files


class ConfirmForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**31 - 1)
    reason = forms.CharField(label="Reason", max_length=_LONGEST_REASON)

    def __init__(self, data: Any, version: int, why_a_reason: str, reason: str) -> None:
        super().__init__(data, initial={"version": version, "reason": reason}, auto_id="confirm_%s")
        self.fields["reason"].required = bool(why_a_reason)
        self.fields["reason"].help_text = why_a_reason
        self.fields["reason"].error_messages["required"] = "Say why. The ledger keeps it with the import."


class VoidForm(forms.Form):
    reason = forms.CharField(
        label="Why is it voided?",
        max_length=_LONGEST_REASON,
        error_messages={"required": "Say why. The ledger keeps it with the void."},
    )
