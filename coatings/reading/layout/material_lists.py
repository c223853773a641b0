"""What the tab, title or header of a list of materials says of them all: "Thinners", "Method 24 results".

Passed over, it would make a thinner a coating, or a laboratory's result a data sheet.
"""

from collections.abc import Iterable

from coatings.reading.layout.table_plan import TablePlan
from coatings.reading.values.measures import read_heading, word_set
from coatings.reading.values.words import choice_for, letters

UNCLEAR = "?"

_KINDS = {
    "coating": word_set("adhesive adhesives coating coatings primer primers glue glues cement cements"),
    "diluent": word_set("thinner thinners reducer reducers diluent diluents dilution thinning"),
    "cleanup": word_set("cleanup clean cleaning cleaner cleaners wash washes washup"),
}
_AROUND_A_KIND = word_set("up material product list table data sheet sheets sds used use approved voc")
_LABORATORY = word_set("lab labs laboratory")
_AROUND_A_SOURCE = _AROUND_A_KIND.union(
    _LABORATORY,
    _KINDS["coating"],
    word_set("epa reference method m 24 m24 method24 result results test tests analysis analyses reports"),
)


def kind_in(texts: Iterable[str]) -> str:
    """The kind that the last such text names. Unclear for "Solvents", and for "Adhesives and thinners"."""
    for words in map(_words, reversed(list(texts))):
        kinds = [kind for kind, its_words in _KINDS.items() if words & its_words]
        is_only_kinds = words <= _AROUND_A_KIND.union(["solvent"], *_KINDS.values())
        if is_only_kinds and (kinds or "solvent" in words):
            is_mixed = len(kinds) != 1 or (kinds == ["coating"] and "solvent" in words)
            return UNCLEAR if is_mixed else kinds[0]
    return ""


def source_in(texts: Iterable[str]) -> str:
    """Unclear for "Lab results". "VOC by Method 24" says nothing: data sheets say that too."""
    for words in map(_words, texts):
        if words <= _AROUND_A_SOURCE - {"voc", "sheet", "sheets", "sds"}:
            if words & {"m24", "method24"} or words >= {"method", "24"}:
                return "method24"
            if words & _LABORATORY:
                return UNCLEAR
    return ""


def source_by_columns(plan: TablePlan) -> str:
    """Unclear where a column is a laboratory's: as a data sheet, its result would govern no earlier day."""
    for cell in plan.header:
        target, words = plan.targets.get(cell.index), read_heading(cell.text).words
        is_of_a_sample = target in ("effective", "sample_l") and words & {"sample", "sampled"}
        names_method = not target and any("method24" in (choice_for(s), letters(s)) for s in cell.samples)
        if cell.samples and (is_of_a_sample or names_method):
            return UNCLEAR
    return ""


def _words(text: str) -> frozenset[str]:
    return frozenset(word for word in read_heading(text).words if not (len(word) == 4 and word.isdigit()))
