"""Which encoding a text file is in."""

import codecs
import re
from typing import NamedTuple

from coatings.reading.size_limits import MEGABYTE, Unreadable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_ACCENT_IN_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x89][\x80-\xbf]|\xef\xbb\xbf")
_STRAY_BYTES = "vocledger-windows-1252"


class Encoding(NamedTuple):
    """An encoding, with its handler for errors. `remark` is the warning to show if it was guessed."""

    name: str
    errors: str = "strict"
    remark: str = ""


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_windows_1252)


def find_encoding(content: bytes) -> Encoding:
    if wide := wide_encoding(content):
        if not _decodes(content, wide):
            raise Unreadable("The text is damaged or cut short. Export the file again.")
        return Encoding(wide)
    if content[:4096].rstrip(b"\0").count(0) > 4:
        raise Unreadable("This is not a spreadsheet or a text file. Give a CSV, XLSX, XLS or ODS file.")
    if content.isascii() or _decodes(content, "utf-8"):
        return Encoding("utf-8-sig")
    return _legacy_encoding(content)


def wide_encoding(content: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and not others.count(0):
            return name
    return None


def _decodes(content: bytes, name: str) -> bool:
    decoder = codecs.getincrementaldecoder(name)()
    try:
        for start in range(0, len(content), MEGABYTE):
            decoder.decode(content[start : start + MEGABYTE])
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _legacy_encoding(content: bytes) -> Encoding:
    """Guess a code page. The detector is used only on whole words, as it misjudges a lone ° or ±."""
    remark = "The file is not in UTF-8, so it was read as {}. Check names with accents or signs."
    if re.search(rb"[\x80-\xff]{4}", content) and not content.startswith(codecs.BOM_UTF8):
        from charset_normalizer import from_bytes

        best = from_bytes(content[:MEGABYTE], cp_isolation=["cp1252", *_OTHER_SCRIPTS]).best()
        if best and best.encoding != "cp1252":
            return Encoding(best.encoding, "replace", remark.format(best.encoding))
    if _ACCENT_IN_UTF8.search(content):
        return Encoding("utf-8-sig", _STRAY_BYTES, remark.format("UTF-8 mixed with Windows-1252"))
    return Encoding("cp1252", "replace", remark.format("Windows-1252"))
