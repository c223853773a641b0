import os

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile

from coatings.records.usage import Idle, Usage
from compliance.entry import attachments
from vocledger.accounts.models import Role
from vocledger.administration.models import Activity
from vocledger.ledger.chain import File
from vocledger.ledger.models import Attachment

PDF = b"%PDF-1.7 a data sheet"


@pytest.fixture
def correcting(works, staff, visit, live):
    return visit(staff).open("record-correct", live(Usage)[0].origin.number)


def test_a_file_is_kept_through_a_refusal_and_a_preview(correcting, inspector, visit):
    refused = correcting.send(quantity="21", attachment=SimpleUploadedFile("sheet.pdf", PDF))
    assert "sheet.pdf is attached" in refused.text and not Attachment.objects.filter(name="sheet.pdf")
    page = visit(inspector).client.get(refused.send(reason="Misread").confirm().location)
    url = visit(inspector).url("attachment", File("", PDF).sha256)
    assert url in page.content.decode()
    response = visit(inspector).client.get(url)
    assert b"".join(response.streaming_content) == PDF
    assert response["Content-Disposition"] == 'attachment; filename="sheet.pdf"'
    assert (response["Content-Type"], response["X-Content-Type-Options"]) == (
        "application/octet-stream",
        "nosniff",
    )
    assert Activity.objects.filter(membership=inspector, what="Downloaded the file sheet.pdf").exists()


def test_a_held_file_can_be_left_out_and_is_never_dropped_silently(correcting):
    asked = correcting.send(quantity="21", reason="Misread", attachment=SimpleUploadedFile("sheet.pdf", PDF))
    assert "no longer held" in asked.confirm(held="0" * 32).text
    assert asked.confirm(detach="on").location
    assert not Attachment.objects.filter(name="sheet.pdf")


def test_a_saved_form_that_is_sent_again_with_a_file_does_not_pass_for_saved(works, staff, visit):
    page = visit(staff).open("record-add", "idle", idle_reason="Holiday")
    assert page.send().location
    again = page.send(attachment=SimpleUploadedFile("sheet.pdf", PDF))
    assert "already sent once" in again.text and not Attachment.objects.filter(name="sheet.pdf")


def test_a_form_with_a_file_that_is_sent_twice_is_stored_once(works, staff, visit, live):
    page = visit(staff).open("record-add", "idle", idle_reason="Holiday")
    clicks = [page.send(attachment=SimpleUploadedFile("sheet.pdf", PDF)) for _click in range(2)]
    assert [click.status for click in clicks] == [302, 302] and len(live(Idle)) == 1


def test_a_held_file_is_its_owners_and_is_forgotten_after_a_day(staff, manager):
    key = attachments.hold(staff, File("sheet.pdf", PDF))
    assert attachments.held(staff, key, "sheet.pdf").content == PDF
    with pytest.raises(ValueError, match="no longer held"):
        attachments.held(manager, key, "sheet.pdf")
    path = settings.DATA_DIR / "held" / f"{staff.pk}-{key}"
    os.utime(path, (0, 0))
    attachments.hold(staff, File("other.pdf", PDF))
    assert not path.exists()


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (b"<html>a page</html>", "neither a PDF nor a picture"),
        (b"", "neither"),
        (PDF + bytes(2**20), "over 1 MB"),
    ],
    ids=["a page", "empty", "too large"],
)
def test_other_types_and_large_files_are_refused(correcting, monkeypatch, content, told):
    monkeypatch.setattr(attachments, "LARGEST_MB", 1)
    page = correcting.send(reason="The sheet", attachment=SimpleUploadedFile("sheet.pdf", content))
    assert told in page.text and not Attachment.objects.filter(name="sheet.pdf")


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("Sheet 7 (é).PDF", "Sheet 7 (é).PDF"),
        ("page.html", "page.html.pdf"),
        ('a"b;\u202ec.pdf', "a_b_c.pdf"),
    ],
)
def test_a_file_is_named_safely_and_for_its_content(given, kept):
    assert attachments.accept(SimpleUploadedFile(given, PDF)).name.replace("__", "_") == kept


def test_a_file_is_given_only_to_those_who_may_see_its_record(
    correcting, plant, make_member, outsider, visit, ago
):
    correcting.send(reason="The sheet", attachment=SimpleUploadedFile("sheet.pdf", PDF))
    inside = make_member(plant, "inside", Role.INSPECTOR, first_day=ago(3), last_day=ago(3))
    outside = make_member(plant, "outside", Role.INSPECTOR, first_day=ago(2), last_day=ago(1))
    visitors = [visit(member) for member in (inside, outside, outsider)]
    answers = [one.client.get(one.url("attachment", File("", PDF).sha256)) for one in visitors]
    assert [answer.status_code for answer in answers] == [200, 404, 404]
