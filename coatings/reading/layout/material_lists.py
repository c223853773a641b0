"""What the tab, title or header of a list of materials says of them all: "Thinners", "Method 24 results".

Passed over, it would make a thinner a coating, or a laboratory's result a data sheet.
"""

from collections.abc import Iterable

from coatings.core.names import letters
from coatings.reading.layout.table_plan import TablePlan
from coatings.reading.values.measures import read_heading
from coatings.reading.values.words import around_a_kind, choice_for, kind_of_word, sheet_words

UNCLEAR = "?"


def kind_in(texts: Iterable[str]) -> str:
    """Return the kind that the last such text names. UNCLEAR for "Solvents" or "Adhesives and thinners"."""
    for words in map(_words, reversed(list(texts))):
        named = words - around_a_kind("in_a_title") - {"solvent"}
        kinds = list(set(map(kind_of_word, named)))
        if None not in kinds and (kinds or "solvent" in words):
            is_mixed = len(kinds) != 1 or (kinds == ["coating"] and "solvent" in words)
            return UNCLEAR if is_mixed else str(kinds[0])
    return ""


def source_in(texts: Iterable[str]) -> str:
    """Return the source that a text names: UNCLEAR for "Lab results", and none for "VOC by Method 24"."""
    known = around_a_kind("in_a_title") - {"voc", "sheet", "sheets", "sds"}
    known |= sheet_words("laboratory", "around_a_laboratory")
    for words in map(_words, texts):
        if all(kind_of_word(word) == "coating" for word in words - known):
            if words & {"m24", "method24"} or words >= {"method", "24"}:
                return "method24"
            if words & sheet_words("laboratory"):
                return UNCLEAR
    return ""


def source_by_columns(plan: TablePlan) -> str:
    """Return UNCLEAR if a column suggests laboratory results, or else "".

    Taken for a data sheet, such a result would govern no earlier day.
    """
    for cell in plan.header:
        target, words = plan.targets.get(cell.index), read_heading(cell.text).words
        is_of_a_sample = target in ("effective", "sample_l") and words & {"sample", "sampled"}
        names_method = not target and any("method24" in (choice_for(s), letters(s)) for s in cell.samples)
        if cell.samples and (is_of_a_sample or names_method):
            return UNCLEAR
    return ""


def _words(text: str) -> frozenset[str]:
    return frozenset(word for word in read_heading(text).words if not (len(word) == 4 and word.isdigit()))
