"""Every route of the site, and a plant with something for each of their arguments to name."""

import io
import zipfile
from datetime import date
from itertools import product
from typing import NamedTuple

from django.apps import apps
from django.urls import URLResolver, get_resolver, reverse

from coatings.core.json_codec import encode
from coatings.reading.data_sheets.findings import DataSheet
from coatings.reading.data_sheets.samples import sheet_pdf
from coatings.records.proposed_materials import ProposedMaterial
from coatings.records.saved_estimates import SavedEstimate
from compliance.api import tokens
from compliance.api.models import Token
from compliance.planning.estimates.scenario import run_scenario
from compliance.results import jobs
from compliance.services.changes import Change, record
from compliance.sheets.models import DroppedSheet
from compliance.uploads import actions
from tests import factories
from vocledger.accounts.access import Audience, audience_of
from vocledger.administration import activity, invitations
from vocledger.background import jobs as background
from vocledger.ledger import chain
from vocledger.ledger.models import Attachment

# Both are in what the plant stores. Neither is in any request, so a page cannot merely echo them.
SECRET = "Hush<i>"
BEYOND_RANGE = "Beyond the range"

_FILES = (
    f"""line,limit_lb_gal,control,effective,end,approval
    Oven,2.1,thermal,2025-03-03,2025-03-06,{SECRET}
    Bench,2.1,none,,,""",
    f"""material,density_lb_gal,voc_wt_pct,water_vol_pct,manufacturer
    Bond,7.5,70,0,{SECRET}""",
    f"""name,line,cap_tons,permit_condition
    Oven,Oven,100,{SECRET}""",
    """date,line,capture_pct,destruction_pct
    2025-03-03,Oven,50,90""",
    f"""date,line,material,quantity,unit,note
    2025-03-03,Oven,Bond,10,gal,{SECRET}
    2025-03-05,Oven,Bond,10,gal,{SECRET} {BEYOND_RANGE}""",
)
_PERMIT_FILES = (
    f"condition,condition_text\n3.1,{SECRET}",
    "check,line,frequency,effective,end\nLids,Oven,day,2025-03-03,2025-03-06",
    "condition,evidence,line\n3.1,limit,Oven",
    f"date,check,line,result,note\n2025-03-05,Lids,Oven,fail,{SECRET} {BEYOND_RANGE}",
    "condition,start,end,found_on,what_happened\n"
    f"3.1,2025-03-05 08:00,2025-03-05 09:00,2025-03-05,{BEYOND_RANGE}",
)
_RANGE = "line=Oven&from=2025-03-03&to=2025-03-06&deviation_kind=exceedance&kind=exceedance"
_QUERIES = (
    "",
    f"?{_RANGE}&name=Oven&date=2025-03-03",
    f"?{_RANGE}&name=Bond&date=2025-03-05",
    *(
        f"?from=2025-03-03&to={last}&format={form}"
        for last in ("2025-03-04", "2025-03-06")
        for form in ("csv", "zip")
    ),
)
_OWN_QUERIES = {
    "check": "?line=Oven&check=Lids&from=2025-03-03&to=2025-03-06",
    "condition": "?number=3.1&from=2025-01-01&to=2025-12-31",
    "link-evidence": "?number=3.1",
}
LAST_DAY_OF_RANGE = date(2025, 3, 4)


class Route(NamedTuple):
    name: str
    audience: Audience | None
    arguments: tuple[str, ...]

    def paths(self, values):
        unknown = set(self.arguments) - set(values)
        assert not unknown, f"The route {self.name} takes {unknown}. Give it values in tests/routes.py."
        choices = product(*(values[argument] for argument in self.arguments))
        return [reverse(self.name, kwargs=dict(zip(self.arguments, each, strict=True))) for each in choices]

    def urls(self, values):
        """With the queries too by which pages choose a line, a day or an export."""
        takes_queries = self.audience is Audience.READERS and set(self.arguments) <= {"plant_id", "kind"}
        queries = _QUERIES if takes_queries else [""]
        if self.name in _OWN_QUERIES:
            queries = ["", _OWN_QUERIES[self.name]]
        return [path + query for path in self.paths(values) for query in queries]


def routes(patterns=None, prefix="", arguments=()):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        named = (*arguments, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            yield from routes(
                entry.url_patterns, prefix + (f"{entry.namespace}:" if entry.namespace else ""), named
            )
        else:
            assert entry.name, f"The route {entry.pattern} needs a name."
            yield Route(prefix + entry.name, audience_of(entry.callback), named)


def furnish(manager, colleague):
    """Fills the plant, and returns the values of each argument that a route may take."""
    plant = manager.plant
    _add_records(manager)
    activity.log(manager, SECRET)
    tokens.make(manager, colleague, SECRET)
    invitation, _token = invitations.invite(manager, "once", invitee=SECRET, role="staff")
    upload = actions.begin(manager, factories.files(_FILES[-1]), "once")
    head = chain.head(plant)
    return {
        "plant_id": [plant.pk],
        "member_id": [colleague.pk],
        "invitation_id": [invitation.pk],
        "token_id": [Token.objects.get().pk],
        "job_id": [_finished_job(manager).pk],
        "sheet_id": [_dropped_sheet(plant).pk],
        "page_number": [1],
        "upload_id": [upload.pk],
        "number": range(1, max(head.number, head.records) + 1),
        "sha256": list(Attachment.objects.filter(plant=plant).values_list("sha256", flat=True)),
        "kind": ["usage", "materials", "daily", "deviations", "monthly"],
        "token": ["guessed"],
        "uidb64": ["MQ"],
    }


def _finished_job(manager):
    arguments = {"query": "report=daily&format=csv&from=2025-03-03&to=2025-03-06"}
    job = background.start(manager, "report", arguments, f"{SECRET} {BEYOND_RANGE}", "/")
    background.run_next()
    return job


def _dropped_sheet(plant):
    findings = encode(DataSheet("", SECRET, page_sizes=[(612, 792)]))
    content = sheet_pdf(SECRET)
    return DroppedSheet.objects.create(plant=plant, name=SECRET, content=content, findings_json=findings)


def _add_records(manager):
    actor = chain.Actor.of(manager)
    factories.store(manager.plant, *(text.replace("\n    ", "\n") for text in _FILES), actor=actor)
    factories.store(manager.plant, *_PERMIT_FILES, actor=actor)
    sheet = run_scenario("coil.toml", (factories.CASES / "estimates/coil.toml").read_bytes())
    record(manager.plant, actor, Change(add=[SavedEstimate(SECRET, "", encode(sheet))]))
    (proposed,) = factories.rows(f"material,density_lb_gal,voc_wt_pct,water_vol_pct\n{SECRET},8,10,0")
    record(manager.plant, actor, Change(add=[ProposedMaterial.of(proposed)]))
    idle = factories.rows(f"date,line,idle_reason\n2025-03-06,Oven,{BEYOND_RANGE}")
    photo = chain.File("notice.pdf", f"%PDF-1.4 {SECRET} {BEYOND_RANGE}".encode())
    record(manager.plant, actor, Change(add=idle, attachment=photo))
    jobs.catch_up(manager.plant)


def text_of(response):
    return _unpacked(response.getvalue()).decode(errors="replace")


def _unpacked(content):
    """A workbook and the inspection package are both ZIP files."""
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return b"\n".join(_unpacked(archive.read(name)) for name in archive.namelist())


def everything_stored():
    """Less what merely notes a visit, and the indexes that pages derive from the results."""
    aside = {
        "Session",
        "AccessAttempt",
        "Activity",
        "IndexStamp",
        "IndexedEvent",
        "MonthEvents",
        "MonthResult",
        "SummedMonth",
        "TotalsProgress",
        "Comparison",
    }
    return {
        model.__name__: [{**row, "last_login": None} for row in model._base_manager.order_by("pk").values()]
        for model in apps.get_models()
        if model.__name__ not in aside
    }
