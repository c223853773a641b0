from datetime import UTC, datetime

from tests.factories import MATERIALS, rows, store
from tests.report_helpers import change
from tests.reports.inspection.packages import table, unpacked
from vocledger.ledger.models import TYPED_AT

USE = "date,line,material,quantity,unit\n2025-03-0{},Press,Hot 12,10,gal"


def test_an_entry_that_waited_on_a_device_has_the_time_it_was_typed(plant, tmp_path):
    typed_at = datetime(2025, 3, 4, 20, 30, tzinfo=UTC)
    store(plant, "line,category\nPress,rubber", MATERIALS, USE.format(3))
    change(plant, add=rows(USE.format(4)), detail={TYPED_AT: typed_at.isoformat()})
    folder = unpacked(tmp_path, plant, "2025-03-03", "2025-03-04")

    at_once, kept = (row for row in table(folder / "history/versions.csv") if row["kind"] == "usage")
    assert at_once["typed_at"] == "" and datetime.fromisoformat(kept["typed_at"]) == typed_at
    entries = table(folder / "history/ledger.csv")
    assert {row["entry"]: row["typed_at"] for row in entries if row["typed_at"]} == {
        kept["entry"]: kept["typed_at"]
    }
    assert list(kept)[-1] == list(entries[0])[-1] == "typed_at"
