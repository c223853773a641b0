"""An inspector's range holds everywhere: walk every page, export and attachment, and find no mark."""

import html
import io
import re
import zipfile
from datetime import date, datetime
from itertools import product
from urllib.parse import urlencode

import pytest
from django.urls import URLResolver, get_resolver, reverse
from pypdf import PdfReader

from coatings.records.kinds import STORED_KINDS
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.results import jobs
from compliance.services.changes import Change, record
from reports.periodic.certification import Signature, certify
from reports.standard.exports import CONTENT_TYPES, TITLES
from tests import factories
from vocledger.accounts.models import Role
from vocledger.administration.plants import create_plant
from vocledger.ledger import chain
from vocledger.ledger.chain import COMMAND_LINE, File
from vocledger.ledger.models import Attachment

# In words; as the gallons used; and as the pounds of VOC in them. Hashes and tokens hold no full stop.
MARK = re.compile(r"MARKED|7,?777\.7|\b40,?83[34]\b")
FIRST, LAST = date(2025, 3, 10), date(2025, 3, 14)
OUTSIDE = ("2025-03-04", "2025-03-20")

_STANDING = (
    """
    line,category,control,effective,end,approval
    Oven,rubber,thermal,2025-03-03,,MARKED permit
    Oven,rubber,thermal,2025-03-06,,
    Oven,rubber,thermal,2025-03-18,2025-03-21,MARKED letter
    MARKED old line,rubber,recovery,2025-03-03,2025-03-05,
    MARKED new line,rubber,none,2025-03-19,2025-03-21,
    """,
    """
    material,density_lb_gal,voc_wt_pct,water_vol_pct,effective,manufacturer
    Glue,7.5,70,0,,MARKED maker
    Glue,7.5,70,0,2025-03-06,
    Glue,7.5,70,0,2025-03-18,MARKED maker
    MARKED glue,7.5,70,0,,
    """,
    """
    date,line,capture_pct,destruction_pct,test_temp_c,methods
    2025-01-01,Oven,50,50,800,MARKED methods
    2025-03-06,Oven,60,90,800,25
    2025-03-18,Oven,50,50,800,MARKED methods
    """,
)
_INSIDE = (
    "date,line,material,quantity,unit,note\n2025-03-10,Oven,Glue,10,gal,In sight\n2025-03-14,Oven,Glue,5,gal,"
)
_ON_A_DAY = (
    "date,line,material,quantity,unit,batch,note\n{0},Oven,Glue,7777.77,gal,MARKED batch,MARKED note",
    "date,line,material,quantity,unit\n{0},Oven,MARKED glue,0.01,gal",
    "line,start,end,cause\nOven,{0} 08:00,{0} 09:00,MARKED cause",
    "date,line,sensor,reading,reference,unit,note\n{0},Oven,firebox,800,800,C,MARKED calibration",
    "date,line,decision,decision_reason\n{0},Oven,stands,MARKED decision",
    "time,line,sensor,temperature,unit\n{0} 10:00,Oven,firebox,777.77,C",
)


def _at(plant, day):
    return datetime(2025, 3, day, 20, tzinfo=plant.zone)


@pytest.fixture(scope="module")
def plant(module_db):
    return create_plant("Test Plant")


@pytest.fixture(scope="module")
def marked(plant):
    """One file, and one correction, hold records on both sides of the range's edge."""
    outside = [text.format(day) for day in OUTSIDE for text in _ON_A_DAY]
    both = f"{_INSIDE}\n2025-03-21,Oven,Glue,1,gal,MARKED row"
    factories.store(plant, *_STANDING, both, *outside, at=_at(plant, 22))
    rows = {(str(one.date), one.material): one.origin.number for one in Store(plant).every(Usage)}
    inside, moved, late = factories.rows("""
        date,line,material,quantity,unit,note
        2025-03-10,Oven,Glue,11,gal,In sight
        2025-03-11,Oven,Glue,1,gal,
        2025-03-19,Oven,Glue,1,gal,MARKED
    """)
    corrections = {rows["2025-03-10", "Glue"]: inside, rows["2025-03-21", "Glue"]: moved}
    for change in (
        Change(correct=corrections, reason="Mistyped", attachment=File("sheet.txt", b"In sight")),
        Change(add=[late], reason="MARKED reason", attachment=File("MARKED.txt", b"MARKED paper")),
        Change(void=[rows[OUTSIDE[0], "MARKED glue"]], reason="MARKED void"),
    ):
        record(plant, COMMAND_LINE, change, _at(plant, 23))
        jobs.catch_up(plant, _at(plant, 23))
    _explain_and_certify(plant)
    return plant


def _explain_and_certify(plant):
    kinds = ("exceedance", "missing", "undetermined", "temperature_missing", "malfunction")
    spans = (("2025-03-03", "2025-03-09"), ("2025-03-15", "2025-03-21"))
    explanations = (
        f"{first},{line},{kind},MARKED why,MARKED cure,{last}"
        for (first, last), line, kind in product(spans, ("Oven", "MARKED old line"), kinds)
        if line == "Oven" or first < "2025-03-10"
    )
    header = "date,line,deviation_kind,cause,corrective_action,through"
    factories.store(plant, "\n".join((header, *explanations)), at=_at(plant, 24))
    signature = Signature("MARKED official", "Manager")
    certify(plant, COMMAND_LINE, date(2025, 3, 3), date(2025, 3, 9), signature, _at(plant, 25))
    jobs.catch_up(plant)


def _routes(patterns, names=()):
    for pattern in patterns:
        known = (*names, *getattr(pattern.pattern, "converters", ()))
        if isinstance(pattern, URLResolver):
            yield from _routes(pattern.url_patterns, known)
        elif known[:1] == ("plant_id",):
            yield pattern.name, known[1:]


def _addresses(plant):
    """Every route of a plant, with every record, entry, file and kind, asking for days outside the range.

    Names are asked for in lower case, so that an answer which only repeats the question has no mark.
    """
    head = chain.head(plant)
    values = {
        "number": range(1, head.records + 1),
        "sha256": list(Attachment.objects.filter(plant=plant).values_list("sha256", flat=True)),
        "kind": [*STORED_KINDS, *TITLES],
    }
    wide = {"from": "2025-01-01", "to": "2025-04-30"}
    queries = [{}, wide, wide | {"as_of": "2025-03-23"}, wide | {"line": "oven", "kind": "exceedance"}]
    queries += [wide | {"format": form} for form in (*CONTENT_TYPES, "zip")]
    queries += [{"line": "oven", "date": day, "from": day, "to": day} for day in (*OUTSIDE, "2025-03-18")]
    queries += [
        {"name": name, "line": name, **wide} for name in ("oven", "glue", "marked glue", "marked old line")
    ]
    queries += [{"line": "ovn", "name": "gloo"}, {"line": "oven", "date": "2025-01-01"}]
    for route, names in _routes(get_resolver().url_patterns):
        for arguments in product(*(values.get(name, [1]) for name in names)):
            path = reverse(route, args=[plant.pk, *arguments])
            asked = {"report": queries, "record-list": queries[:8]}.get(
                route, queries[:1] if names else queries
            )
            yield from (f"{path}?{urlencode(query)}" for query in asked)


def _text_of(content):
    if content.startswith(b"%PDF"):
        return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return "\n".join(f"{name}\n{_text_of(archive.read(name))}" for name in archive.namelist())
    return content.decode(errors="replace")


def _walk(client, plant):
    """Yields each answer's address and text. The links of a page with no query are followed too."""
    waiting, seen, forbidden = list(_addresses(plant)), set(), set()
    for address in waiting:
        if address.rstrip("?") in seen or address.partition("?")[0] in forbidden:
            continue
        seen.add(address.rstrip("?"))
        response = client.get(address)
        forbidden.update([address.partition("?")[0]] if response.status_code == 403 else ())
        assert response.status_code < 500, address
        text = f"{response.headers}\n{_text_of(response.getvalue())}"
        yield address, text
        if address.endswith("?"):
            links = re.findall(rf'href="(/plants/{plant.pk}/[^"#]*)', text)
            waiting += (html.unescape(link).rstrip("?") for link in links)


@pytest.mark.slow
def test_no_page_export_or_attachment_shows_a_day_outside_the_range(marked, make_member, client_for):
    limited = make_member(marked, "agency", Role.INSPECTOR, first_day=FIRST, last_day=LAST)
    answers = dict(_walk(client_for(limited), marked))
    leaks = [
        f"{address}: {' '.join(text[max(found.start() - 60, 0) : found.end() + 30].split())}"
        for address, text in answers.items()
        if (found := MARK.search(text))
    ]
    assert not leaks, "\n".join(leaks)
    assert sum("In sight" in text for text in answers.values()) > 5


@pytest.mark.parametrize("form", [*CONTENT_TYPES, "zip"])
def test_the_marks_can_be_found_in_each_kind_of_file(marked, inspector, client_for, form):
    path = (
        reverse("package", args=[marked.pk])
        if form == "zip"
        else reverse("report", args=[marked.pk, "daily"])
    )
    response = client_for(inspector).get(path, {"from": "2025-03-04", "to": "2025-03-04", "format": form})
    assert len(set(MARK.findall(_text_of(response.getvalue())))) >= 2
