"""A form never offers more rows than the server takes."""

import re
from pathlib import Path

from django.contrib.staticfiles import finders

from coatings.records.usage import Usage
from compliance.entry.record_forms import MOST_ROWS
from tests.factories import store


def test_the_fullest_log_offers_no_more_rows_and_can_be_saved(works, visit, staff, live, ago):
    names = [f"Glue {number}" for number in range(200)]
    store(
        works,
        "material,density_lb_gal,voc_wt_pct,water_vol_pct\n" + "\n".join(f"{name},8,10,0" for name in names),
        "date,line,material,quantity,unit\n" + "\n".join(f"{ago(2)},Press,{name},1,gal" for name in names),
    )
    page = visit(staff).open("daily-log")
    url, values = page.form("other-0-material")
    row = {name.removeprefix("other-0-"): blank for name, blank in values.items() if "other-0-" in name}
    added = {f"other-{n}-{name}": blank for n in range(499) for name, blank in row.items()}
    for _press in range(2):
        page = page.visitor.post(url, values | added | {"more": "other"})
        url, values = page.form("other-499-material")
        assert "other-500-material" not in values
    done = page.visitor.post(url, values | {"other-499-material": "Glue 7", "other-499-quantity": "1"})
    assert done.status == 302 and (live(Usage)[-1].material, live(Usage)[-1].date) == ("Glue 7", ago(0))


def test_the_script_stops_at_the_same_number():
    with Path(finders.find("entry/forms.js")).open(encoding="utf-8") as script:
        assert re.search(r"const MOST_ROWS = (\d+);", script.read())[1] == str(MOST_ROWS)
