"""A PDF page's words with their positions: from its text, or from its picture by Tesseract."""

import csv
import ctypes
import io
import math
import os
import shutil
import subprocess
from collections.abc import Iterator

import pypdfium2
import pypdfium2.raw as pdfium

from coatings.reading.data_sheets.page_text import Box, Phrase, around

_SCAN_PIXELS = 3300  # The longer side of a letter page at 300 dpi.


def printed_words(page: pypdfium2.PdfPage) -> list[Phrase]:
    words: list[Phrase] = []
    letters: list[Phrase] = []
    for letter in (*_letters(page), Phrase(" ", Box(0, 0, 0, 0))):
        if letters and (letter.text.isspace() or not _follows(letters[-1].box, letter.box)):
            words.append(Phrase("".join(one.text for one in letters), around(one.box for one in letters)))
            letters = []
        if not letter.text.isspace():
            letters.append(letter)
    return words


def _letters(page: pypdfium2.PdfPage) -> Iterator[Phrase]:
    """Give each character where it is seen, but not slanted ones, such as a watermark's."""
    text, rect = page.get_textpage(), pdfium.FS_RECTF()
    left, bottom, right, top = page.get_bbox()
    turn = page.get_rotation()
    for index in range(pdfium.FPDFText_CountChars(text)):
        code = pdfium.FPDFText_GetUnicode(text, index)
        letter = chr(code) if 0 < code < 0xD800 or 0xE000 <= code < 0x110000 else " "
        if letter.isspace():
            yield Phrase(" ", Box(0, 0, 0, 0))
            continue
        if math.cos(pdfium.FPDFText_GetCharAngle(text, index) + math.radians(turn)) < 0.9:
            continue
        pdfium.FPDFText_GetLooseCharBox(text, index, ctypes.byref(rect))
        box = Box(rect.left - left, top - rect.top, rect.right - left, top - rect.bottom)
        width, height = right - left, top - bottom
        for _quarter in range(turn // 90):
            box = Box(height - box.bottom, box.left, height - box.top, box.right)
            width, height = height, width
        yield Phrase(letter, box)


def _follows(last: Box, letter: Box) -> bool:
    size = max(last.height, letter.height)
    is_beside = last.left - 0.1 * size <= letter.left < last.right + 0.25 * size
    return is_beside and abs(letter.middle - last.middle) < 0.5 * size


def can_read_scans() -> bool:
    return shutil.which("tesseract") is not None


def scanned_words(page: pypdfium2.PdfPage, seconds: float) -> list[Phrase]:
    """Recognise the words in the page's picture."""
    scale = _SCAN_PIXELS / max(page.get_size())
    found = subprocess.run(
        ["tesseract", "stdin", "stdout", "--dpi", "300", "--psm", "6", "tsv"],
        input=picture(page, _SCAN_PIXELS, "PPM"),
        capture_output=True,
        timeout=seconds,
        check=True,
        env={**os.environ, "OMP_THREAD_LIMIT": "1"},
    )
    words, line = [], Box(0, 0, 0, 0)
    table = io.StringIO(found.stdout.decode(errors="replace"))
    for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE):
        left, top, width, height = (int(row[name]) / scale for name in ("left", "top", "width", "height"))
        if row["level"] == "4":
            line = Box(left, top, left + width, top + height)
        elif (row["text"] or "").strip(" |_"):
            words.append(Phrase(row["text"].strip("|"), Box(left, line.top, left + width, line.bottom)))
    return words


def picture(page: pypdfium2.PdfPage, longer_side: int, file_format: str = "PNG") -> bytes:
    file = io.BytesIO()
    page.render(scale=longer_side / max(page.get_size())).to_pil().save(file, file_format, compress_level=2)
    return file.getvalue()
