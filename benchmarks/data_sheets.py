"""Data sheets for the benchmark: ten pages of text each, which is as long as most real ones."""

import json
from pathlib import Path

from benchmarks.process_timer import VOCLEDGER, ProcessRun, measure
from coatings.reading.data_sheets.samples import MADE_UP, safety_text, sheet_pdf

_ROWS = "Toluene | 108-88-3 | 20 - 30\nHeptane | 142-82-5 | 10 - 20\nAcetone | 67-64-1 | < 10"
_FIGURES = "Density: | 7.4 lb/gal\nVOC less water: | 450 g/L"
_OTHER_PAGES = ("\nPAGE" + f"\n{MADE_UP}" * 40) * 9


def write_sheets(count: int, folder: Path) -> list[Path]:
    folder.mkdir()
    paths = [folder / f"sheet-{number}.pdf" for number in range(count)]
    for number, path in enumerate(paths):
        text = safety_text(f"Grip {number}", "2025-03-04", _ROWS, _FIGURES)
        path.write_bytes(sheet_pdf(text.strip() + _OTHER_PAGES))
    return paths


def read_sheets(paths: list[Path], times: int = 1) -> ProcessRun:
    """Time `read-sheet`, and stop unless it found everything in every sheet."""
    done = measure([*VOCLEDGER, "read-sheet", *paths, "--format", "json"], times=times)
    found = [(len(sheet["figures"]), len(sheet["ingredients"])) for sheet in json.loads(done.output)]
    if found != [(2, 3)] * len(paths):
        raise SystemExit("read-sheet missed figures or ingredients, so its time would mean nothing.")
    return done
