"""Work out what an upload was understood to be, and what importing it would do. Nothing is stored."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import chain, islice

from coatings.core.figures import readable
from coatings.core.names import name_key, nearest
from coatings.core.problems import MOST_PROBLEMS, Problem, Refused
from coatings.core.record import Record, columns_of
from coatings.reading.layout_files import as_data, layout_of, layout_text
from coatings.reading.reader import FilesRead, KnownNames
from coatings.reading.row_groups import HOW_TO_ANSWER
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from compliance.rules.results import COMPLIANT, EXCEEDANCE, IDLE, MISSING, RECORDED, UNDETERMINED, Day
from compliance.services.commit import check_rights
from compliance.services.effects import effects_of
from compliance.services.imports.store import Ambiguous, Import, plan_import
from compliance.services.plan import WritePlan
from compliance.services.preview import DayChange
from compliance.uploads.differences import differences_seen
from compliance.uploads.layout_preview import tables_seen
from compliance.uploads.preview_data import (
    DaySeen,
    Preview,
    SampleRecords,
    Sort,
    UnknownName,
)
from compliance.uploads.saved_choices import known_names
from vocledger.accounts.models import Plant
from vocledger.ledger.chain import Actor, head

_SORTS: dict[str, Sort] = {
    "material": "material",
    "use": "material",
    "line": "line",
    "supply": "line",
    "system": "line",
}
# A name may only seem unknown, while the table that defines it cannot be read.
_DEFINED_BY = {"material": Material, "line": LineSettings}
_DAYS_IN_ORDER = (EXCEEDANCE, UNDETERMINED, COMPLIANT, RECORDED, IDLE, "", MISSING)
_SAMPLE_ROWS = 5
_MOST_NAMES = 40


def preview_of(plant: Plant, actor: Actor, asked: Import) -> Preview:
    preview = understood(plant, asked.read)
    try:
        plan = plan_import(plant, asked)
        if not plan.is_empty:
            preview.why_a_reason = _why_a_reason(plan, actor)
    except Ambiguous as refusal:
        preview.unclear = [str(problem).partition(" Import with --")[0] for problem in refusal.problems]
        preview.differences = differences_seen(refusal.report)
    except Refused as refusal:
        preview.problems = str(refusal).replace(HOW_TO_ANSWER, "below").splitlines()
    else:
        preview.differences = differences_seen(plan.report)
        if plan.report.is_undecided:
            preview.unclear = ["The files lack stored rows, or have other values for them."]
            return preview
        effects = effects_of(plan)
        preview.warnings, preview.confirmation = _listed(effects.warnings), effects.confirmation
        preview.added, preview.skipped = len(plan.added) + len(plan.corrected), plan.skipped
        preview.superseded = len(plan.old())
        preview.days = sorted(map(_day_seen, effects.days), key=_place_in_list)
    return preview


def understood(plant: Plant, read: FilesRead) -> Preview:
    names = _names(known_names(plant), read)
    return Preview(
        head=head(plant).number,
        warnings=_listed(read.warnings),
        tables=tables_seen(read.tables),
        layout_json=layout_text(as_data(layout_of(read))).decode() if read.tables else "",
        unknown=list(islice(_unknown(read, names), _MOST_NAMES)),
        lines=sorted(names["line"].values(), key=name_key),
        materials=sorted(names["material"].values(), key=name_key),
        samples=list(_samples(read)),
        blank_dates=read.blank_dates,
        questions=sorted(read.open_questions),
    )


def _why_a_reason(plan: WritePlan, actor: Actor) -> str:
    """Return why the import needs a reason, or "". Raises Refused if the actor may not do it at all."""
    check_rights(plan, actor, "a reason")
    try:
        check_rights(plan, actor, "")
    except Refused as refusal:
        return refusal.problems[0].message
    return ""


def _listed(problems: Iterable[Problem]) -> list[str]:
    texts = list(dict.fromkeys(map(str, problems)))
    more = len(texts) - MOST_PROBLEMS
    return texts[:MOST_PROBLEMS] + ([f"And {more:,} more."] if more > 0 else [])


def _names(known: KnownNames, read: FilesRead) -> dict[Sort, dict[str, str]]:
    lines, materials = [*known.lines, *known.systems], list(known.materials)
    for record in chain.from_iterable(read.records):
        if isinstance(record, LineSettings):
            lines += filter(None, (record.line, record.system))
        elif isinstance(record, Material | Mix):
            materials.append(record.subject)
    return {"line": {name_key(n): n for n in lines}, "material": {name_key(n): n for n in materials}}


def _unknown(read: FilesRead, names: dict[Sort, dict[str, str]]) -> Iterator[UnknownName]:
    used: dict[tuple[Sort, str], str] = {}
    for kind in {type(record) for record in chain.from_iterable(read.records)}:
        for name, column in columns_of(kind).items():
            if sort := _SORTS.get(column.names):
                texts = {getattr(one, name) for one in chain.from_iterable(read.records) if type(one) is kind}
                used |= {(sort, name_key(text)): text for text in sorted(texts) if text}
    for (sort, key), text in sorted(used.items()):
        if key not in names[sort] and _DEFINED_BY[sort] not in read.refused_kinds:
            yield UnknownName(sort, text, nearest(text, names[sort].values()))


def _samples(read: FilesRead) -> Iterator[SampleRecords]:
    for kind, count in Counter(map(type, chain.from_iterable(read.records))).items():
        records = (one for one in chain.from_iterable(read.records) if type(one) is kind)
        yield _sample(list(islice(records, _SAMPLE_ROWS)), count)


def _sample(records: list[Record], count: int) -> SampleRecords:
    columns = [
        column
        for name, column in columns_of(type(records[0])).items()
        if any(getattr(record, name) != column.default for record in records)
    ]
    rows = [
        [
            column.choices.get(text := record.texts()[column.name], column.in_plants_unit(text))[:120]
            for column in columns
        ]
        for record in records
    ]
    return SampleRecords(records[0].TITLE, count, [column.heading for column in columns], rows)


def _day_seen(change: DayChange) -> DaySeen:
    old, new = change.old, change.new
    either = new or old
    assert either is not None
    return DaySeen(
        change.date, change.line, *change.statuses, _figure(old), _figure(new), str(either.worst.limit or "")
    )


def _figure(day: Day | None) -> str:
    if day is None or day.worst.judged is None:
        return ""
    assert day.worst.limit
    return readable(day.worst.judged, max(2, day.worst.limit.decimals), beside=day.worst.limit.value)


def _place_in_list(day: DaySeen) -> tuple[int, date, str]:
    """Return a day's sort key in the preview.

    Missing days come last: a new line has one for each day since its file ends.
    """
    return _DAYS_IN_ORDER.index(day.new_status), day.date, day.line
