"""A notice from its deadline to its receipt."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from compliance.deviations.report_basis import Basis
from reports.calendar.plant_calendar import PlantCalendar
from reports.deviations.index import notices_due
from reports.deviations.links import notice_url
from tests.factories import store
from tests.report_helpers import explain_all, pdf_text
from tests.reports.deviations.test_explaining import COLD, send

RULE = "deviation_kind,within_days,effective,send_to\nany,7,2025-01-01,The Air Branch"


def test_one_letter_and_one_receipt_serve_a_whole_event(plant, staff, client_for):
    store(plant, *COLD)
    explain_all(plant, "Flame out", "Relit")
    store(plant, RULE)
    client, cold = client_for(staff), next(one for one in notices_due(plant) if one.kind == "low_temperature")
    assert "Overdue" in client.get(reverse("notices", args=[plant.pk])).content.decode()

    letter = pdf_text(client.get(notice_url(plant.pk, cold) + "&format=pdf").getvalue())
    for words in ("The Air Branch", "Low temperature", "Undetermined", "Relit", "after reasonable inquiry"):
        assert words in letter
    assert letter.count("Flame out") == 1
    assert "The oxidizer ran colder" in letter and "incinerator" not in letter
    # A letter is only a PDF. As "csv" it would come with a byte-order mark before it.
    assert client.get(notice_url(plant.pk, cold) + "&format=csv").status_code == 302

    url = client.get(notice_url(plant.pk, cold)).context["send_url"]
    typed = client.get(url).context["editor"].main.texts() | {"sent_on": "2025-03-10", "sent_how": "fax"}
    send(client, url, typed | {"attachment": SimpleUploadedFile("receipt.pdf", b"%PDF-1.4")})
    covered = {one.kind: str(one.sent_on) for one in notices_due(plant) if one.sent_on}
    assert covered == {"low_temperature": "2025-03-10", "undetermined": "2025-03-10"}
    calendar = PlantCalendar(Basis.stored(plant))
    waiting = {one.key for one in calendar.current if one.duty == "notice"}
    assert waiting == {one.key for one in notices_due(plant) if not one.sent_on}
    assert sum(one.duty == "notice" for one in calendar.done()) == 2
    (sent,) = client.get(notice_url(plant.pk, cold)).context["sent"]
    assert client.get(reverse("attachment", args=[plant.pk, sent["receipt"]])).getvalue() == b"%PDF-1.4"
