"""The process in which a PDF is opened. It takes the PDF on standard input, and answers on standard output.

With no arguments it gives what the sheet states, as JSON. With a page's number it gives that page as a PNG.
"""

import re
import sys

import msgspec
import pypdfium2
import pypdfium2.raw as pdfium

from coatings.reading.data_sheets import identity, pdf_pages
from coatings.reading.data_sheets.figures import read_figures
from coatings.reading.data_sheets.findings import DataSheet
from coatings.reading.data_sheets.ingredients import read_ingredients
from coatings.reading.data_sheets.page_text import TextLine, lines_of
from coatings.reading.data_sheets.reader import MOST_MEMORY_MB, MOST_PAGES, MOST_SCANNED_PAGES, MOST_SECONDS

_PICTURE_PIXELS = 1400
_COMMON_WORDS = re.compile(r"\b(?:the|and|of|to|in|or|for|with|not|data|product|by)\b", re.I)


def main(arguments: list[str]) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY_MB << 20, MOST_MEMORY_MB << 20))
    content = sys.stdin.buffer.read()
    if arguments:
        answer = pdf_pages.picture(pypdfium2.PdfDocument(content)[int(arguments[0]) - 1], _PICTURE_PIXELS)
    else:
        answer = msgspec.json.encode(read_pdf(content))
    sys.stdout.buffer.write(answer)


def read_pdf(content: bytes) -> DataSheet:
    sheet = DataSheet("")
    try:
        pdf = pypdfium2.PdfDocument(content)
    except pypdfium2.PdfiumError as error:
        is_locked = error.err_code in (pdfium.FPDF_ERR_PASSWORD, pdfium.FPDF_ERR_SECURITY)
        sheet.notes.append(
            "This PDF is locked with a password. Ask the supplier for an open copy, or type its figures."
            if is_locked
            else "This file is damaged, or is not a PDF. Download it again, or type its figures."
        )
        return sheet
    if len(pdf) > MOST_PAGES:
        sheet.notes.append(
            f"This PDF has {len(pdf)} pages, and at most {MOST_PAGES} are read."
            " Save this product's pages as a PDF of their own."
        )
        return sheet
    lines, is_whole = _lines(pdf, sheet)
    if lines:
        sheet.product = identity.read_product(lines, sheet.is_scan)
        sheet.product_code = identity.read_product_code(lines)
        sheet.manufacturer = identity.read_manufacturer(lines)
        sheet.revised = identity.read_revision_date(lines)
        sheet.figures = read_figures(lines, sheet.notes)
        sheet.ingredients, is_complete = read_ingredients(lines, sheet.notes)
        sheet.ingredients_complete = is_complete and is_whole
    sheet.notes = list(dict.fromkeys(sheet.notes))
    return sheet


def _lines(pdf: pypdfium2.PdfDocument, sheet: DataSheet) -> tuple[list[TextLine], bool]:
    """Return every page's lines, and whether they all came from the PDF's own text."""
    lines: list[TextLine] = []
    scans: list[int] = []
    for number, page in enumerate(pdf, 1):
        sheet.page_sizes.append(page.get_size())
        own = lines_of(number, pdf_pages.printed_words(page))
        if _is_scan(page, own):
            scans.append(number)
            if len(scans) <= MOST_SCANNED_PAGES and pdf_pages.can_read_scans():
                seen = lines_of(number, pdf_pages.scanned_words(page, MOST_SECONDS))
                own = max(own, seen, key=_count_of_common_words)
        lines += own
    sheet.is_scan = bool(scans)
    if scans and not pdf_pages.can_read_scans():
        sheet.notes.append("This is a scan, and Tesseract is not installed to read it. Type its figures.")
    elif scans:
        sheet.notes.append("This is a scan, so a digit may be misread. Check every figure closely.")
        if len(scans) > MOST_SCANNED_PAGES:
            sheet.notes.append(f"Only the first {MOST_SCANNED_PAGES} scanned pages were read.")
    return lines, not scans


def _is_scan(page: pypdfium2.PdfPage, lines: list[TextLine]) -> bool:
    """Return whether the page is a picture, or its font gives other letters than it shows.

    A scanner often lays its own, unseen reading over the picture, and that is no more to be trusted.
    """
    length = sum(len(line.text) for line in lines)
    if length > 1000 and not _count_of_common_words(lines):
        return not any(re.search(r"\d-\d\d-\d", line.text) for line in lines)
    texts = list(page.get_objects([pdfium.FPDF_PAGEOBJ_TEXT]))
    unseen = sum(
        pdfium.FPDFTextObj_GetTextRenderMode(one) == pdfium.FPDF_TEXTRENDERMODE_INVISIBLE for one in texts
    )
    if length > 200 and unseen < len(texts) / 2:
        return False
    width, height = page.get_size()
    bounds = (image.get_bounds() for image in page.get_objects([pdfium.FPDF_PAGEOBJ_IMAGE]))
    pictured = sum((right - left) * (top - bottom) for left, bottom, right, top in bounds)
    return bool(pictured > width * height / 3) or (not lines and pdfium.FPDFPage_CountObjects(page) > 200)


def _count_of_common_words(lines: list[TextLine]) -> int:
    return sum(len(_COMMON_WORDS.findall(line.text)) for line in lines)


if __name__ == "__main__":
    main(sys.argv[1:])
