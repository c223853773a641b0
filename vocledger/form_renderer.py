"""Gives every form the site's look, so that `{{ form }}` is all that a page needs."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting


class _StyledField(forms.BoundField):
    def build_widget_attrs(self, attrs: dict[str, Any], widget: forms.Widget | None = None) -> dict[str, Any]:
        widget = widget or self.field.widget
        attrs = super().build_widget_attrs(attrs, widget)
        if isinstance(widget, forms.DateInput):
            widget.input_type = "date"
        if isinstance(widget, forms.Textarea) and widget.attrs.get("rows") == "10":  # Django's default
            attrs["rows"] = "3"
        if not widget.is_hidden:
            given = attrs.get("class") or widget.attrs.get("class", "")
            attrs["class"] = f"{_style(widget)} {given} {'is-invalid' if self.errors else ''}".strip()
        return attrs


def _style(widget: forms.Widget) -> str:
    if isinstance(widget, forms.RadioSelect):  # And its subclass, the list of check boxes.
        return "choices"
    if isinstance(widget, forms.CheckboxInput):
        return "form-check-input"
    return "form-select" if isinstance(widget, forms.Select) else "form-control"


class FormRenderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"
    bound_field_class = _StyledField
