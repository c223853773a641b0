"""Works out which stored rows the files of a 0.1.0 import shared, which that release did not keep."""

from collections.abc import Callable, Sequence

import msgspec

from coatings.reading.reader import FilesRead, InputFile
from compliance.repository import Store
from compliance.services.imports.comparison import Comparer, FileComparison
from compliance.services.imports.imported_files import ImportLog
from compliance.services.imports.number_sets import members, ranges_of, union
from compliance.services.imports.stored_rows import StoredRows
from compliance.validation.files import gather
from vocledger.ledger.models import Attachment

Reader = Callable[[Sequence[InputFile]], FilesRead]


def examined_log(store: Store, reader: Reader) -> ImportLog:
    """Load the plant's imports, and compare the kept files of 0.1.0's with the records of their time.

    The next import or void stores `examined` in its ledger entry, so each file is read only until then.
    """
    log = ImportLog(store)
    every = log.files
    for number in log.unexamined:
        files = [file for file in every if file.key[0] == number]
        before = Store(store.plant, log.entries[number].record_numbers.start - 1, store.today)
        kept = Attachment.objects.filter(plant=store.plant)
        read = reader([InputFile(file.name, kept.get(sha256=file.sha256).read()) for file in files])
        records = gather(read, before.standing, store.plant.zone).records
        sources = [{record.origin.source for record in given} for given in read.records]
        compared = [FileComparison([one for one in records if one.origin.source in own]) for own in sources]
        log.files = [file for file in every if file.key[0] < number]
        stored = StoredRows(before, log)
        Comparer(stored, log, store.plant.zone).compare(compared)
        for file, comparison in zip(files, compared, strict=True):
            rows = comparison.rows(is_correction=False)
            rows.own = file.rows.own
            rows.replaced = union(rows.replaced, ranges_of(map(stored.id_of, members(file.rows.replaced))))
            rows.is_whole = not comparison.version.outside
            if file.mode == "add" and (comparison.mended or comparison.removed):
                rows.follows, rows.dropped = [], []
            file.rows, file.held = rows, union(file.held, rows.shared)
        log.examined[str(number)] = msgspec.to_builtins([file.rows for file in files])
    log.files = every
    return log
