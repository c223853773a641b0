"""Correcting a logged mix, which is stored as its parts."""

from functools import cached_property

from django.http import HttpRequest

from coatings.core.problems import Problem, Refused
from coatings.records.usage import NO_CONTAINER, Usage
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import Texts
from compliance.repository import Store, typed
from compliance.services.changes import Change
from compliance.services.logged_mixes import MixUse, split_again, use_of


class UsageRowEditor(RecordEditor):
    """The form that adds or corrects a usage row.

    A part of a logged mix opens as the whole mix. With `?part=1` it opens alone, on its line and day.
    """

    template = "compliance/entry/usage_form.html"

    @cached_property
    def use(self) -> MixUse | None:
        """Return the logged mix that this row is part of, as it was when the form was opened."""
        use = (
            use_of(Store(self.access.plant, self.seen or self.store.as_of), self.stored)
            if self.stored
            else None
        )
        return use if use and use.whole else None

    @cached_property
    def whole(self) -> Usage | None:
        return self.use.whole if self.use and not _asks_for_one_part(self.request) else None

    def initial(self) -> Texts:
        row = self.whole or (typed(self.stored) if self.stored else None)
        return row.texts_to_correct() | self.given if isinstance(row, Usage) else super().initial()

    def fixed(self) -> Texts:
        blank = dict.fromkeys(NO_CONTAINER, "")
        if self.whole:
            return blank | {"mix": ""}
        if self.use and self.stored:
            texts = typed(self.stored).texts()
            return blank | {name: texts[name] for name in ("date", "line")}
        return blank

    def build(self) -> Change:
        if not (self.use and self.whole):
            return super().build()
        (whole,) = self.read([self.main])
        assert isinstance(whole, Usage)
        problems: list[Problem] = []
        parts = split_again(self.store, self.use, whole, problems)
        if problems:
            raise Refused(problems)
        if pairs := self.use.paired_with(parts):
            return Change(correct={stored.number: part for stored, part in pairs})
        return Change(add=parts, void=[stored.number for stored in self.use.stored])

    @property
    def title(self) -> str:
        return f"Correct this use of {self.whole.material}" if self.whole else super().title


def _asks_for_one_part(request: HttpRequest) -> bool:
    return bool(request.GET.get("part") or request.POST.get("mix"))
