"""The page that previews and copies another plant's materials and checks."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.core.problems import Refused
from coatings.records.checks import RecurringCheck
from coatings.records.ingredients import Ingredient
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from compliance.entry.detail_views import described
from compliance.repository import Store
from compliance.services.commit import store_now
from compliance.services.copies import Original, attachments_of, checks_of, copy, materials_of
from compliance.services.effects import Unconfirmed
from vocledger.accounts import two_factor
from vocledger.accounts.access import for_managers
from vocledger.accounts.models import Membership, Plant
from vocledger.ledger.chain import Actor

_CHANGED = (
    "The other plant's records have changed since this page was opened. Check them below, and copy again."
)


class _Offer(NamedTuple):
    """One material or check on the page. `line` is where a check goes: None until that is chosen."""

    original: Original
    values: Any
    sheets: int
    ingredients: list[Ingredient]
    files: int
    is_here: bool
    is_ticked: bool
    line: str | None


@for_managers
def copy_from_plant(request: HttpRequest, access: Membership) -> HttpResponse:
    if not access.can_record:
        raise PermissionDenied(
            "This plant is closed, so nothing more can be recorded. A manager can reopen it."
        )
    others, asked = other_plants(access), request.GET.get("plant", "")
    chosen = next((one for one in others if str(one.pk) == asked), others[0] if len(others) == 1 else None)
    if asked and (not chosen or str(chosen.pk) != asked):
        raise Http404
    context: dict[str, Any] = {"others": others, "source": chosen}
    if chosen:
        source, here = store_now(chosen), store_now(access.plant)
        offers = list(_offers(request, source, here))
        try:
            if request.method == "POST":
                return _copy(request, access, source, offers)
        except Refused as refusal:
            context["errors"] = list(dict.fromkeys(problem.message for problem in refusal.problems))
        except Unconfirmed as question:
            context["effects"] = question.effects
        context |= {
            "materials": [one for one in offers if one.sheets],
            "checks": [one for one in offers if not one.sheets],
            "lines": sorted(here.standing.lines()),
        }
    return render(request, "compliance/entry/copy.html", context)


def other_plants(access: Membership) -> list[Plant]:
    """Return the other plants that this person manages, and could open as they are now signed in."""
    members = access.user.memberships.managers().exclude(pk=access.pk).select_related("plant")
    has_codes = two_factor.app_id(access.user) is not None
    return [
        one.plant for one in members.order_by("plant__name") if has_codes or not one.plant.require_two_factor
    ]


def _offers(request: HttpRequest, source: Store, here: Store) -> Iterator[_Offer]:
    files, ticked = attachments_of(source), set(request.POST.getlist("copy"))
    lines = {"": ""} | dict(here.standing.names(LineSettings))
    for original in (*materials_of(source.standing), *checks_of(source.standing, here.standing)):
        records, line = original.records, None
        if isinstance(check := original.first, RecurringCheck):
            line = lines.get(name_key(request.POST.get(f"line-{original.key}", check.line)))
            original = original if line is None else original.on_line(line)
        yield _Offer(
            original,
            described(original.first),
            sum(isinstance(one, Material) for one in records),
            [one for one in records if isinstance(one, Ingredient)],
            len({files[one.origin.number] for one in records if one.origin.number in files}),
            original.is_in(here.standing),
            original.key in ticked or (request.method != "POST" and "all" in request.GET),
            line,
        )


def _copy(request: HttpRequest, access: Membership, source: Store, offers: list[_Offer]) -> HttpResponse:
    ticked = [one for one in offers if one.is_ticked]
    if len(ticked) < len(set(request.POST.getlist("copy"))):
        raise Refused(_CHANGED)
    if not ticked:
        raise Refused("Nothing is ticked. Tick what you want to copy.")
    if unplaced := next((one for one in ticked if not one.sheets and one.line is None), None):
        raise Refused(f'Choose the line here on which "{unplaced.original.first.topic}" is checked.')
    originals, confirmed = [one.original for one in ticked], request.POST.get("confirmed", "")
    if copy(source, access.plant, Actor.of(access), originals, confirmed).entry:
        new = [one for one in ticked if not one.is_here]
        materials = sum(bool(one.sheets) for one in new)
        counts = f"{counted(materials, 'material')} and {counted(len(new) - materials, 'check')}"
        messages.success(request, f"Copied {counts} from {source.plant.name}.")
    else:
        messages.info(request, "These are here already, so nothing was copied.")
    return redirect(request.get_full_path())
