"""Generate the data, measure everything in one run, and print the ratios as Markdown."""

import argparse
import shutil
import sys
import tempfile
from itertools import product
from pathlib import Path

from benchmarks import bare_loop, data, stores, waiting, workbook, workers
from benchmarks.measuring import VOCLEDGER, Measured, measure


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--postgresql", metavar="URL", help="a server on which to make a scratch database")
    parser.add_argument("--quick", action="store_true", help="leave out the large size")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="vocledger-benchmark-") as scratch:
        folder = Path(scratch)
        files = data.write_files(data.USUAL, folder / "usual")
        loop, recalculation = _yardsticks(files, folder)
        jobs = _usual_size(files, folder, loop, recalculation)
        if arguments.postgresql:
            _on_postgresql(arguments.postgresql, files, folder, loop)
        _waits(files, folder, arguments.postgresql)
        if not arguments.quick:
            _large_size(files, folder, jobs)
        _temperatures(files, folder)


def _row(job: str, figure: str, ratio: str = "", target: str = "") -> None:
    print(f"| {job} | {figure} | {ratio} | {target} |", flush=True)


def _size(measured: Measured) -> str:
    return f"{measured.seconds:.2f} s, {measured.megabytes:,.0f} MB"


def _yardsticks(files: list[Path], folder: Path) -> tuple[float, float | None]:
    """All three must find the same exceedances, or they would not be doing the same job."""
    print("| Job | Measured | Ratio | Target |\n|---|---|---|---|")
    loop = measure([sys.executable, bare_loop.__file__, *files[1:], data.LIMIT_LB_GAL], times=5)
    _row(f"Yardstick: bare loop, {data.USUAL.rows:,} rows", _size(loop))
    found, seconds = {int(loop.output)}, None
    if office := shutil.which("soffice"):
        recalculated, exceedances = workbook.recalculate(office, folder)
        found, seconds = found | {exceedances}, recalculated.seconds
        _row("Yardstick: LibreOffice", f"{seconds:.2f} s", f"{seconds / loop.seconds:.0f}× the loop")
    check = measure([*VOCLEDGER, "check", *files], times=5)
    if found != {check.output.count(",exceedance,")}:
        raise SystemExit("The yardsticks and vocledger disagree on the number of exceedances.")
    _row("`check`", _size(check), f"{check.seconds / loop.seconds:.1f}× the loop", "8×; aim 3×")
    return loop.seconds, seconds


def _usual_size(
    files: list[Path], folder: Path, loop: float, recalculation: float | None
) -> dict[str, Measured]:
    with stores.scratch_store(folder / "usual-store") as store:
        jobs, saving = stores.jobs(files, store, folder / "usual"), stores.saving(store)
        before, after = stores.pdf_memory(store)
    done = jobs["import"]
    _row("`import`, SQLite", _size(done), f"{done.seconds / loop:.0f}× the loop", "45×; aim 20×")
    faster = f"{recalculation / saving:.0f}× faster than LibreOffice" if recalculation else ""
    _row("Saving a day until its verdict shows", f"{saving * 1000:.0f} ms", faster, "50× faster")
    grown = f"{after - before:.0f} MB more"
    _row(
        "The site after five PDFs of 4,500 rows",
        f"{before:.0f} MB, then {after:.0f} MB",
        grown,
        "150 MB more",
    )
    return jobs


def _on_postgresql(server: str, files: list[Path], folder: Path, loop: float) -> None:
    with stores.scratch_store(folder / "postgresql", server) as store:
        done = measure([*VOCLEDGER, "import", *files], store)
        _row("`import`, PostgreSQL", _size(done), f"{done.seconds / loop:.0f}× the loop", "45×; aim 20×")
        if redis_server := shutil.which("redis-server"):
            one, two = workers.recompute_seconds(redis_server, store, folder).values()
            _row(
                "Recomputing every line: one worker, two",
                f"{one:.1f} s, {two:.1f} s",
                f"{one / two:.2f}× faster",
            )


def _waits(files: list[Path], folder: Path, postgresql: str | None) -> None:
    servers = {"SQLite": None} | ({"PostgreSQL": postgresql} if postgresql else {})
    for (database, server), way in product(servers.items(), ("`import`", "an upload")):
        with stores.scratch_store(Path(tempfile.mkdtemp(dir=folder)), server) as store:
            waits = waiting.during_import(files, store, by_upload=way == "an upload")
        figure = f"{waits.longest_save:.2f} s of {waits.saves} saves; sign-in {waits.longest_sign_in:.2f} s"
        ratio = f"{waits.longest_save / waits.whole:.0%} of the import"
        _row(f"Longest wait during {way}, {database}", figure, ratio, "2 s")


def _large_size(usual_files: list[Path], folder: Path, before: dict[str, Measured]) -> None:
    """Against the mean of the usual size before it and after it."""
    files = data.write_files(data.LARGE, folder / "large")
    with (
        stores.scratch_store(folder / "large-store") as large,
        stores.scratch_store(folder / "second-store") as usual,
    ):
        jobs, after = stores.jobs(files, large, folder / "large"), stores.jobs(usual_files, usual, folder)
        usual_pages, pages = stores.pages(data.line_name(0), usual, large)
    for name, done in jobs.items():
        ratio = 2 * done.seconds / (before[name].seconds + after[name].seconds)
        _row(f"Large: {name}", _size(done), f"{ratio:.1f}× the usual size", "12×; 1 GB")
    for name, (seconds, queries) in pages.items():
        usual_seconds, usual_queries = usual_pages[name]
        figure = f"{seconds * 1000:.0f} ms; {queries} queries, and {usual_queries} at the usual size"
        _row(f"Large: {name}", figure, f"{seconds / usual_seconds:.2f}× the usual size", "1.5×")


def _temperatures(files: list[Path], folder: Path) -> None:
    line, readings = data.write_incinerator(folder / "incinerator")
    with (
        stores.scratch_store(folder / "without-readings") as bare,
        stores.scratch_store(folder / "with-readings") as store,
    ):
        for one in (bare, store):
            measure([*VOCLEDGER, "import", files[1], *line], one)
        done = measure([*VOCLEDGER, "import", readings], store)
        before, after = (pages["Day"][0] for pages in stores.pages("Oxidizer", bare, store))
    _row("`import` of 1,051,200 temperatures", _size(done), "", "500 MB")
    _row("That line's Day page", f"{after * 1000:.0f} ms", f"{after / before:.2f}× without them")


if __name__ == "__main__":
    main()
