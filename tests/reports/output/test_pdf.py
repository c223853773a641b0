"""Typesetting in a child process, and names in scripts that typst's own fonts lack."""

import subprocess
import sys

import pypdfium2
import pytest

from coatings.core.problems import Refused
from reports.output import pdf
from reports.output.document import Document, Paragraph
from tests import needs
from tests.report_helpers import explain_all, laminate

NAMES = "접착제 胶粘剂 กาว"
# A code point for private use, which no ordinary font has.
NO_FONT = "\U0010fffd"


def saying(text):
    return Document("Report", "Plant", "March", [], "0" * 64, [Paragraph(text)])


def drawn(text):
    return bytes(pypdfium2.PdfDocument(pdf.as_pdf(saying(text)))[0].render().buffer)


def test_korean_chinese_and_thai_are_printed_with_the_machines_fonts():
    if pdf.unprintable(saying(NAMES)):
        needs.absent("Fonts for Korean, Chinese and Thai are not installed")
    # Boxes would all look the same.
    assert len({drawn(text) for text in (*NAMES.split(), NO_FONT * 3)}) == 4


def test_only_visible_characters_without_a_font_are_reported():
    assert pdf.unprintable(saying(f"Клей ≤ 2\u200b {NO_FONT}"), "Zoë\n") == NO_FONT


def test_the_caller_never_loads_typst():
    code = (
        "import sys; from reports.output import document, pdf;"
        "made = pdf.as_pdf(document.Document('A', 'B', 'C', [], '', []));"
        "print(made[:4], 'typst' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "b'%PDF' False"


def test_a_typesetter_that_does_not_finish_is_a_refusal(monkeypatch):
    monkeypatch.setattr(pdf, "_LONGEST_SECONDS", 0.001)
    with pytest.raises(Refused, match="could not be made"):
        pdf.as_pdf(saying("Text"))


@pytest.mark.parametrize("where", ["records", "signature"])
def test_certifying_asks_first_if_a_character_has_no_font(plant, manager, client_for, password, where):
    laminate(plant)
    explain_all(plant, cause=f"Drum {NO_FONT * (where == 'records')}")
    client = client_for(manager)
    url = client.get(f"/plants/{plant.pk}/reports/periodic/?from=2025-03-03&to=2025-03-12").context[
        "certify_url"
    ]
    page = client.get(url)
    assert ("U+10FFFD" in page.text) == (where == "records")
    typed = {
        "official": f"The official {NO_FONT * (where == 'signature')}",
        "title": "Manager",
        "agreed": "on",
    }
    typed |= {"password": password, "seen": page.context["form"]["seen"].value()}
    refused = client.post(url, typed)
    assert refused.status_code == 400 and "U+10FFFD" in refused.text
    assert "is certified" in client.post(url, typed | {"accepts_boxes": "on"}, follow=True).text
