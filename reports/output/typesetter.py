"""The child process that runs typst. `pdf.py` starts it as a script, and it imports nothing of vocledger.

`typesetter.py pdf` reads a document as JSON and writes its PDF.
`typesetter.py unprintable` reads characters and writes those that no font on this machine has.
"""

import sys
from pathlib import Path

import typst


def typeset(document: str) -> bytes:
    """Typeset a document, given as JSON, into a PDF.

    Use typst's own fonts if they are enough, so that the PDF looks the same on every machine.
    """
    fonts = typst.Fonts(include_system_fonts=False)
    if not _can_print("".join(sorted(filter(str.isprintable, set(document)))), fonts):
        fonts = typst.Fonts()
    template = Path(__file__).with_name("report.typ").read_bytes()
    return typst.compile(template, sys_inputs={"document": document}, font_paths=fonts, pdf_tags=False)


def unprintable(characters: str) -> bytes:
    fonts = typst.Fonts()
    return "".join(one for one in characters if not _can_print(one, fonts)).encode()


def _can_print(characters: str, fonts: typst.Fonts) -> bool:
    """Return whether these fonts have all of these characters.

    typst does not list a font's characters, but it refuses to make a PDF/A in which one is missing.
    """
    inputs = {"text": " ".join(characters)}
    try:
        typst.compile(
            b"#sys.inputs.text", sys_inputs=inputs, font_paths=fonts, pdf_standards="a-2b", timestamp=0
        )
    except typst.TypstError as error:
        return "could not be displayed" not in str(error)
    return True


if __name__ == "__main__":
    work = {"pdf": typeset, "unprintable": unprintable}[sys.argv[1]]
    sys.stdout.buffer.write(work(sys.stdin.buffer.read().decode()))
