"""What a plant already knows when it reads a file: its names, other names for them, and mapped headers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import msgspec

from coatings.core.names import name_key
from coatings.reading.layout_schema import CONVENTIONS, FileLayout, TableLayout
from coatings.reading.reader import FilesRead, InputFile, KnownNames, Progress, read_files
from coatings.records.containers import Container
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from compliance.repository import Store
from compliance.services.imports.imported_files import voided_imports
from compliance.uploads.column_choices import mark_label, target_label
from compliance.uploads.models import OtherName, RememberedLayout, Upload
from compliance.uploads.preview_data import TableSeen
from vocledger.accounts.models import Plant
from vocledger.ledger.models import Attachment, Entry


def read_for(
    plant: Plant,
    files: Sequence[InputFile],
    progress: Progress | None = None,
    choices: FileLayout | None = None,
    aliases: Mapping[str, str] | None = None,
) -> FilesRead:
    """`read_files` with what the plant remembers. `choices` and `aliases` add to that, and win over it."""
    known, choices = known_names(plant), choices or FileLayout()
    choices = msgspec.structs.replace(
        choices, layouts=layouts(plant) | choices.layouts, lines=_other_names(plant, "line") | choices.lines
    )
    known = replace(known, aliases={**known.aliases, **(aliases or {})})
    return read_files(files, known, choices=choices, progress=progress)


def known_names(plant: Plant) -> KnownNames:
    standing = Store(plant).standing
    return KnownNames(
        list(standing.names(LineSettings).values()),
        list(standing.systems().values()),
        [*standing.names(Material).values(), *standing.names(Mix).values()],
        _other_names(plant, "material"),
        plant.zone,
        [one.container for one in standing.every(Container)],
    )


def layouts(plant: Plant) -> dict[str, TableLayout]:
    stored = RememberedLayout.objects.filter(plant=plant)
    return {one.signature: msgspec.json.decode(one.layout_json, type=TableLayout) for one in stored}


def remember(upload: Upload, entry_number: int | None) -> None:
    """Keep the upload's layouts and matched names for later files.

    Call it only once the import is stored, so that what was tried in a preview and given up is not kept.
    """
    choices, plant = upload.choices, upload.plant
    remember_layouts(plant, upload.preview.tables, choices)
    for sort, names in (("material", upload.aliases), ("line", choices.lines)):
        for other, name in names.items():
            values = {"other": other, "name": name, "entry_number": entry_number}
            OtherName.objects.update_or_create(plant=plant, sort=sort, key=name_key(other), defaults=values)


def forget_voided(plant: Plant, number: int) -> None:
    """Forget the names that were matched for imports which have been voided. `number` is the latest."""
    names, entry = OtherName.objects.filter(plant=plant), Entry.objects.get(plant=plant, number=number)
    names.filter(entry_number__in=voided_imports(plant)).delete()
    # 0.1.0 kept neither an import's rows nor the import for which a name was matched, so its files must tell.
    if "rows" not in entry.detail and (old := list(names.filter(entry_number=None))):
        read = _read_without_other_names(plant, entry)
        written = {
            name_key(name) for rows in read.records for one in rows for name in (one.subject, one.topic)
        }
        tabs = [name_key(table.source) for table in read.tables]
        for one in old:
            if one.key in written or (one.sort == "line" and any(one.key in tab for tab in tabs)):
                one.delete()


def _read_without_other_names(plant: Plant, entry: Entry) -> FilesRead:
    kept = Attachment.objects.filter(plant=plant)
    files = [InputFile(one["name"], kept.get(sha256=one["sha256"]).read()) for one in entry.detail["files"]]
    known = replace(known_names(plant), aliases={})
    return read_files(files, known, choices=FileLayout(layouts=layouts(plant)))


def remember_layouts(plant: Plant, tables: Sequence[TableSeen], choices: FileLayout) -> None:
    """Keep what was said of these tables, for the next file that has the header of one."""
    for table in tables:
        layout = choices.layouts.get(table.signature)
        if answers := {name: said for name in CONVENTIONS if (said := getattr(table.layout, name))}:
            layout = layout or layouts(plant).get(table.signature) or TableLayout(table.kind)
            layout = msgspec.structs.replace(layout, **answers)
        if layout and not table.is_left_out:
            # Remember which notes were accepted, so that other notes in the next file are still checked.
            notes = {
                one.index: one.layout
                for one in table.columns
                if one.layout and layout.columns.get(one.index) in ("note", "mix")
            }
            layout = msgspec.structs.replace(layout, columns=layout.columns | notes)
            values = {
                "layout_json": msgspec.json.encode(layout).decode(),
                "description": _words(table, layout),
            }
            RememberedLayout.objects.update_or_create(plant=plant, signature=table.signature, defaults=values)


def _other_names(plant: Plant, sort: str) -> dict[str, str]:
    return dict(OtherName.objects.filter(plant=plant, sort=sort).values_list("other", "name"))


def _words(table: TableSeen, layout: TableLayout) -> str:
    chosen = [
        f'"{column.header}" is {target_label(table.kind, column.target)}'
        for column in table.columns
        if column.index in layout.columns
    ]
    chosen += [
        f'{column.header} "{text}" means {mark_label(table.kind, mark)}'
        for column in table.columns
        if column.index in layout.columns and column.layout
        for text, mark in list(column.layout.values.items())[:12]
    ]
    headers = ", ".join(column.header for column in table.columns[:12])
    said = [f"read as {table.kind}", *chosen, *([f"the unit is {layout.unit}"] if layout.unit else [])]
    said += [f"the dates are {layout.date_order.replace('_', ' ')}"] if layout.date_order else []
    said += [f"the decimal mark is a {layout.decimal_mark}"] if layout.decimal_mark else []
    return f"Under the header {headers}: {'; '.join(said)}"
