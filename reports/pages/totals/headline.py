"""The sentence at the top of the Totals page, which says how near the plant is to its caps."""

from collections.abc import Sequence

from coatings.core.phrases import counted, listed
from compliance.rules.caps import EXCEEDED, UNDETERMINED
from compliance.rules.results import ZERO
from compliance.web.status_labels import Mark
from reports.pages.totals.gauges import CapHistory


def headline(histories: Sequence[CapHistory]) -> tuple[Mark, str] | None:
    """Return a mark and a few sentences on how near the caps are, or None if no cap has a total."""
    watched = [(one, one.current) for one in histories if one.current and not one.is_withdrawn]
    if not watched:
        return None
    if passed := [(one.title, shown) for one, shown in watched if shown.period.status == EXCEEDED]:
        titles = [title for title, _shown in passed]
        return passed[0][1].mark, f"{_caps_are(titles)} exceeded: {listed(titles)}."
    history, nearest = max(watched, key=lambda pair: pair[1].period.share or ZERO)
    mark, period = nearest.mark, nearest.period
    figure = f"{'at least ' * nearest.is_at_least}{nearest.value} of {period.limit} {period.unit}"
    sentences = [f"The nearest cap is {history.title}: {figure}."]
    if unsure := [shown for _one, shown in watched if shown.cures]:
        mark = unsure[0].mark
        sentences.append(f"{_caps_are(unsure)} not certain, as records are lacking.")
    for status in (UNDETERMINED, EXCEEDED):
        found = [
            (one.title, shown)
            for one, _now in watched
            for _, shown in one.earlier
            if shown.period.status == status
        ]
        if found and not (unsure and status == UNDETERMINED):
            mark = found[0][1].mark
            sentences.append(f"{mark.words} in an earlier period: {listed([title for title, _ in found])}.")
    return mark, " ".join(sentences)


def _caps_are(caps: Sequence[object]) -> str:
    return f"{counted(len(caps), 'cap')} {'is' if len(caps) == 1 else 'are'}"
