"""Which sheets describe one product, and which of the plant's materials that product is."""

import re
from collections.abc import Iterable, Sequence

from coatings.core.names import name_key
from coatings.records.materials import Material
from compliance.repository import Store, load
from compliance.sheets.models import DroppedSheet

# Words that one sheet of a product prints in its name and another leaves out.
_FILLERS = frozenset({"tm", "r", "the", "adhesive", "adhesives", "series", "sds", "tds"})


def _words(name: str | None) -> frozenset[str]:
    plain = name_key(re.sub("[™®©]", " ", name or ""))
    return frozenset(re.findall(r"[^\W\d_]+|\d+", plain)) - _FILLERS


def _is_same(one: Sequence[str | None], other: Sequence[str | None]) -> bool:
    """Compare two (name, maker, code). A code counts only with its maker, as codes are short."""
    (name, maker, code), (other_name, other_maker, other_code) = one, other
    makers = _words(maker) | _words(other_maker)
    if (own := _words(name) - makers) and own == _words(other_name) - makers:
        return True
    first_words = [re.findall(r"\w+", name_key(text or ""))[:1] for text in (maker, other_maker)]
    is_same_maker = bool(first_words[0]) and first_words[0] == first_words[1]
    return is_same_maker and bool(_words(code)) and _words(code) == _words(other_code)


def _described(sheet: DroppedSheet) -> tuple[str | None, ...]:
    return sheet.findings.product, sheet.findings.manufacturer, sheet.findings.product_code


def companion_of(sheet: DroppedSheet, waiting: Iterable[DroppedSheet]) -> DroppedSheet | None:
    """Return the technical sheet of a safety sheet, or the reverse. Only a safety sheet lists ingredients."""
    others = (one for one in waiting if bool(one.findings.ingredients) != bool(sheet.findings.ingredients))
    return next((one for one in others if _is_same(_described(sheet), _described(one))), None)


def grouped(waiting: Sequence[DroppedSheet]) -> list[list[DroppedSheet]]:
    """Return the sheets by form: alone, or a safety sheet with its technical sheet."""
    groups, left = [], list(waiting)
    while left:
        groups.append([left.pop(0)])
        if companion := companion_of(groups[-1][0], left):
            left.remove(companion)
            groups[-1].append(companion)
    return groups


def known_material(sheets: Sequence[DroppedSheet], store: Store, confirmed: Sequence[DroppedSheet]) -> str:
    """Return the name of the plant's material that these sheets describe, or "".

    A plant often shortens a product's name, so the sheets that it confirmed earlier are compared too.
    A sheet that is attached to a material is that material's, whatever name it prints.
    """
    for holder in load(store.live(Material).filter(attachment__in=[sheet.sha256 for sheet in sheets])):
        return holder.subject
    standing = store.standing
    known: list[tuple[str, Sequence[str | None]]] = [
        (one.material, (one.material, one.manufacturer, one.product_code)) for one in standing.every(Material)
    ]
    known += [(one.material, _described(one)) for one in confirmed if standing.of(Material, one.material)]
    return next((name for sheet in sheets for name, one in known if _is_same(_described(sheet), one)), "")
