"""A request to a supplier for exactly the figures that a material lacks."""

from collections.abc import Iterator

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from coatings.core.record import columns_of
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from compliance.entry.record_forms import Texts
from compliance.repository import Store
from compliance.rules.book import Book
from vocledger.accounts.access import for_staff
from vocledger.accounts.models import Membership

_DENSITY = ("density_lb_gal", "density_kg_l", "specific_gravity")
_ACTUAL = ("voc_wt_pct", "voc_lb_gal", "voc_g_l")
_LESS_WATER = ("voc_less_water_lb_gal", "voc_less_water_g_l")


def missing_figures(texts: Texts, book: Book) -> Iterator[str]:
    """Yield a sentence for each figure that the supplier must be asked for.

    `texts` are a material's by column. `voc_unclear` is a VOC figure, with its unit, of unclear basis.
    """

    def has(*names: str) -> bool:
        return any(map(texts.get, names))

    is_coating = texts.get("kind", "coating") == "coating"
    has_voc = has(*_ACTUAL, *_LESS_WATER, "volatile_wt_pct", "solids_wt_pct")
    if not has(*_DENSITY):
        yield "Its density, in lb/gal."
    if unclear := texts.get("voc_unclear"):
        yield f"Whether the VOC figure of {unclear} is as packaged, or less water and exempt solvents."
    elif not has_voc and (is_coating or not has(*_DENSITY)):
        yield "Its VOC as packaged, in percent by weight or in lb/gal."
    if not is_coating:
        return
    if not (has("water_wt_pct", "water_vol_pct") or (has(*_ACTUAL) and has(*_LESS_WATER))):
        yield "Its water, in percent by weight or by volume, or a statement that it has none."
    if has("exempt_wt_pct") and not has("exempt_vol_pct", "exempt_density_lb_gal"):
        yield "Its exempt solvents in percent by volume, or their density."
    elif not (has_voc or unclear or has("exempt_wt_pct", "exempt_vol_pct")):
        yield "Its exempt solvents, such as acetone, in percent by weight and by volume, if it has any."
    if not has("solids_vol_pct") and any(one.basis == "solids" for one in book.every(LineSettings)):
        yield "Its solids, in percent by volume."


def request_url(plant_id: int, texts: Texts) -> str:
    """Return the address of the supplier request for these figures, which need not be stored."""
    return reverse(
        "supplier-request", args=[plant_id], query={name: text for name, text in texts.items() if text}
    )


@for_staff
@require_safe
def show(request: HttpRequest, access: Membership) -> HttpResponse:
    texts = {
        name: request.GET[name] for name in (*columns_of(Material), "voc_unclear") if name in request.GET
    }
    context = {
        "product": texts,
        "missing": list(missing_figures(texts, Store(access.plant).standing)),
        "sender": access.user.get_full_name() or access.user.get_username(),
    }
    return render(request, "compliance/entry/supplier_request.html", context)
