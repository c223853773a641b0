"""The parts of the benchmark. Each yields rows of the table in docs/performance.md."""

import json
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from benchmarks import (
    bare_loop,
    check_data,
    check_pages,
    data,
    data_sheets,
    permit_data,
    sent_notices,
    site,
    stores,
    ugly_plant,
    wait_times,
    workbook,
    workers,
)
from benchmarks.process_timer import VOCLEDGER, ProcessRun, measure
from benchmarks.stores import Environment, Timings

_LINE = data.line_name(0)
# All of the usual size's. The large size has more records than one import takes.
_UGLY_FILES_AT_ONCE = 6


class ResultLine(NamedTuple):
    job: str
    measured: str
    ratio: str = ""
    target: str = ""


class Imported(NamedTuple):
    """A store, and what its import took."""

    store: Environment
    measured: ProcessRun


@dataclass
class BenchmarkRun:
    """The files, stores and yardstick that parts share. Each is made when a part first needs it."""

    scratch: Path
    postgresql: str | None

    def folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def imported(self, files: list[Path]) -> Imported:
        store = stores.sqlite_store(self.folder())
        return Imported(store, measure([*VOCLEDGER, "import", *files], store))

    def with_permit(self, store: Environment, size: data.Size) -> Environment:
        """A copy of a tidy store, with ingredients, waste and ten caps."""
        copy = stores.copy(store, self.folder())
        measure([*VOCLEDGER, "import", *permit_data.write_files(size, self.folder())], copy)
        return copy

    def ugly_plant(self, size: data.Size) -> Imported:
        files = ugly_plant.write_files(size, self.folder())
        done = self.imported(files.records[:_UGLY_FILES_AT_ONCE])
        if more := files.records[_UGLY_FILES_AT_ONCE:]:
            measure([*VOCLEDGER, "import", *more], done.store)
        measure([*VOCLEDGER, "import", files.corrections, "--replace", "--reason", "Made up"], done.store)
        return done

    @cached_property
    def files(self) -> list[Path]:
        return data.write_files(data.USUAL, self.folder())

    @cached_property
    def loop(self) -> ProcessRun:
        return measure([sys.executable, bare_loop.__file__, *self.files[1:], data.LIMIT_LB_GAL], times=5)

    @cached_property
    def tidy(self) -> Imported:
        return self.imported(self.files)

    @cached_property
    def ugly(self) -> Imported:
        return self.ugly_plant(data.USUAL)

    def against_loop(self, job: str, done: ProcessRun, target: str) -> ResultLine:
        return ResultLine(job, _size(done), f"{done.seconds / self.loop.seconds:.1f}× the loop", target)

    def require_exceedances(self, who: str, count: int) -> None:
        """Stop unless a program found as many exceedances as the bare loop, so that both did the same job."""
        if count != int(self.loop.output):
            raise SystemExit(f"{who} and the bare loop disagree on the number of exceedances.")


def _size(measured: ProcessRun) -> str:
    return f"{measured.seconds:.2f} s, {measured.megabytes:,.0f} MB"


def _compared(title: str, timings: Timings, others: Timings, other: str, target: str) -> Iterator[ResultLine]:
    for name, (seconds, queries) in timings.items():
        other_seconds, other_queries = others[name]
        figure = f"{seconds * 1000:.0f} ms, {queries} queries; against {other_seconds * 1000:.0f} ms"
        ratio = f"{seconds / other_seconds:.2f}× {other}"
        yield ResultLine(f"{name}, {title}", f"{figure}, {other_queries}", ratio, target)


def _check(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the bare loop, and `check`"""
    yield ResultLine(f"Yardstick: bare loop, {data.USUAL.rows:,} rows", _size(run.loop))
    done = measure([*VOCLEDGER, "check", *run.files], times=5)
    run.require_exceedances("vocledger", done.output.count(",exceedance,"))
    yield run.against_loop("`check`", done, "4×; aim 3×")


def _import(run: BenchmarkRun) -> Iterator[ResultLine]:
    """`import` on SQLite"""
    yield run.against_loop("`import`, SQLite", run.tidy.measured, "25×; aim 20×")


def _package(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the inspection package for a year"""
    yield ResultLine(
        "The job that totals the months after that import", _size(stores.total_months(run.tidy.store))
    )
    days = ["--from", data.last_day() - timedelta(364), "--to", data.last_day()]
    done = measure([*VOCLEDGER, "manage", "package", run.folder() / "package.zip", *days], run.tidy.store)
    ratio = done.seconds / run.tidy.measured.seconds
    yield ResultLine("The package for a year", _size(done), f"{ratio:.2f}× the import", "1×")


def _pages(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the ugly plant's pages just after a save, at the usual size and a tenth of it"""
    yield ResultLine("`import` of the ugly plant", _size(run.ugly.measured))
    turns = ("warm", run.tidy.store), ("cold", run.ugly.store), ("cold", run.ugly_plant(data.SMALL).store)
    tidy, ugly, small = stores.pages(_LINE, site.DAILY_PAGES, *turns)
    yield from _compared("ugly and cold", ugly, tidy, "tidy and warm", "2×")
    yield from _compared("ugly and cold", ugly, small, "a tenth of the size", "1.5×")


def _waiting(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the longest save during `import`"""
    return _waits(run, by_upload=False)


def _waiting_for_upload(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the longest save during an upload"""
    return _waits(run, by_upload=True)


def _waits(run: BenchmarkRun, *, by_upload: bool) -> Iterator[ResultLine]:
    servers = {"SQLite": None} | ({"PostgreSQL": run.postgresql} if run.postgresql else {})
    for database, server in servers.items():
        with stores.scratch_store(run.folder(), server) as store:
            waits = wait_times.during_import(run.files, store, by_upload=by_upload)
        yield ResultLine(
            f"Longest wait during {'an upload' if by_upload else '`import`'}, {database}",
            f"{waits.longest_save:.2f} s of {waits.saves} saves; sign-in {waits.longest_sign_in:.2f} s",
            f"{waits.longest_save / waits.whole:.0%} of the import",
            "2 s",
        )


def _saving(run: BenchmarkRun) -> Iterator[ResultLine]:
    """saving a day, against LibreOffice recalculating"""
    seconds, ratio = stores.saving(stores.copy(run.tidy.store, run.folder())), ""
    if office := shutil.which("soffice"):
        done, exceedances = workbook.recalculate(office, run.folder())
        run.require_exceedances("LibreOffice", exceedances)
        yield run.against_loop("Yardstick: LibreOffice", done, "")
        ratio = f"{done.seconds / seconds:.0f}× faster than LibreOffice"
    yield ResultLine("Saving a day until its verdict shows", f"{seconds * 1000:.0f} ms", ratio, "50× faster")


def _totals(run: BenchmarkRun) -> Iterator[ResultLine]:
    """saving a day with ingredients, waste and ten caps, and without them"""
    plain = stores.saving(stores.copy(run.tidy.store, run.folder()))
    seconds = stores.saving(run.with_permit(run.tidy.store, data.USUAL))
    figure = f"{seconds * 1000:.0f} ms, against {plain * 1000:.0f} ms"
    yield ResultLine(
        "Saving a day, with ingredients, waste and caps", figure, f"{seconds / plain:.2f}×", "1.2×"
    )


def _large_totals(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the Totals page just after a save, at the usual and the large size"""
    large = run.imported(data.write_files(data.LARGE, run.folder())).store
    turns = (
        ("cold", run.with_permit(run.tidy.store, data.USUAL)),
        ("cold", run.with_permit(large, data.LARGE)),
    )
    usual, pages = stores.pages(_LINE, ["Totals"], *turns)
    yield from _compared("large and cold", pages, usual, "the usual size", "1.5×")


def _checks(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the Overview and Daily log with fifty recurring checks over five years, and with a permit too"""
    files, count = check_data.write_files(data.USUAL, run.folder())
    plain, checked = (stores.copy(run.tidy.store, run.folder()) for _ in range(2))
    done = measure([*VOCLEDGER, "import", *files[:2]], checked)
    yield ResultLine(f"`import` of fifty checks and {count:,} results", _size(done))
    notified = stores.copy(checked, run.folder())
    measure([*VOCLEDGER, "import", *files[2:]], notified)
    measure([sys.executable, "-m", sent_notices.__name__], notified)
    for title, store, target in ("with checks", checked, "1.2×"), ("with a permit too", notified, ""):
        timed = measure([sys.executable, "-m", check_pages.__name__, store["VOCLEDGER_DATA"]], plain)
        without, timings = json.loads(timed.output)
        for row in _compared(title, timings, without, "with none", target):
            yield row._replace(target="") if row.job.startswith(check_pages.SAVING) else row


def _pdfs(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the site's memory after long PDFs"""
    before, after = stores.pdf_memory(run.tidy.store)
    figure, grown = f"{before:.0f} MB, then {after:.0f} MB", f"{after - before:.0f} MB more"
    yield ResultLine("The site after five PDFs of 4,500 rows", figure, grown, "150 MB more")


def _postgresql(run: BenchmarkRun) -> Iterator[ResultLine]:
    """`import` and workers on PostgreSQL"""
    if not run.postgresql:
        return
    with stores.scratch_store(run.folder(), run.postgresql) as store:
        done = measure([*VOCLEDGER, "import", *run.files], store)
        yield run.against_loop("`import`, PostgreSQL", done, "25×; aim 20×")
        if redis_server := shutil.which("redis-server"):
            one, two = workers.recompute_seconds(redis_server, store, run.folder()).values()
            figure = f"{one:.1f} s, {two:.1f} s"
            yield ResultLine("Recomputing every line: one worker, two", figure, f"{one / two:.2f}× faster")


def _temperatures(run: BenchmarkRun) -> Iterator[ResultLine]:
    """a year of one-minute readings"""
    line, readings = data.write_incinerator(run.folder())
    bare, store = (run.imported([run.files[1], *line]).store for _ in range(2))
    done = measure([*VOCLEDGER, "import", readings], store)
    yield ResultLine("`import` of 1,051,200 temperatures", _size(done), "", "500 MB")
    before, after = stores.pages("Oxidizer", ["Day"], ("warm", bare), ("warm", store))
    yield from _compared("with those readings", after, before, "without them", "")


def _sheets(run: BenchmarkRun) -> Iterator[ResultLine]:
    """reading one data sheet, and a hundred"""
    paths = data_sheets.write_sheets(100, run.folder() / "sheets")
    one, hundred = data_sheets.read_sheets(paths[:1], times=3), data_sheets.read_sheets(paths)
    yield ResultLine("`read-sheet`, one sheet of ten pages", _size(one), "", "about 1 s")
    ratio = f"{hundred.megabytes / one.megabytes:.1f}× the memory of one"
    yield ResultLine("`read-sheet`, a hundred", _size(hundred), ratio, "500 MB")


def _large(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the tidy plant at ten times the usual size"""
    large = run.imported(data.write_files(data.LARGE, run.folder()))
    jobs, usual_jobs = (
        {"import": one.measured, **stores.whole_store_jobs(one.store, run.folder())}
        for one in (large, run.tidy)
    )
    for name, done in jobs.items():
        ratio = done.seconds / usual_jobs[name].seconds
        yield ResultLine(f"Large: {name}", _size(done), f"{ratio:.1f}× the usual size", "12×; 1 GB")
    usual, pages = stores.pages(_LINE, (), ("warm", run.tidy.store), ("warm", large.store))
    yield from _compared("large", pages, usual, "the usual size", "1.5×")


def _large_ugly(run: BenchmarkRun) -> Iterator[ResultLine]:
    """the ugly plant's pages at ten times the usual size"""
    turns = ("cold", run.ugly.store), ("cold", run.ugly_plant(data.LARGE).store)
    usual, large = stores.pages(_LINE, site.DAILY_PAGES, *turns)
    yield from _compared("large, ugly and cold", large, usual, "the usual size", "1.5×")


USUAL_PARTS: dict[str, Callable[[BenchmarkRun], Iterator[ResultLine]]] = {
    "check": _check,
    "import": _import,
    "package": _package,
    "pages": _pages,
    "waiting": _waiting,
    "upload": _waiting_for_upload,
    "saving": _saving,
    "totals": _totals,
    "checks": _checks,
    "pdfs": _pdfs,
    "sheets": _sheets,
    "postgresql": _postgresql,
    "temperatures": _temperatures,
}
PARTS = USUAL_PARTS | {"large": _large, "large-ugly": _large_ugly, "large-totals": _large_totals}
