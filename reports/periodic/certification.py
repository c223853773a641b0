"""Certifying a periodic report: it is frozen in the ledger, and its period is locked."""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from typing import NamedTuple

from django.utils import timezone

from coatings.core.phrases import listed, span
from coatings.core.problems import Problem, Refused
from coatings.core.record import NOWHERE
from coatings.records.reporting import Certification
from compliance.deviations.report_basis import Basis, basis_of
from compliance.deviations.report_settings import settings_in_force
from compliance.repository import Store
from compliance.results import jobs
from compliance.services.changes import Change, plan_change
from compliance.services.commit import Conflict, EntryDetails, commit, store_now
from reports.output.document import Block, Facts, Paragraph, Section, SignatureLine, Together
from reports.output.pdf import as_pdf
from reports.periodic import statements
from reports.periodic.amendments import note_agreement
from reports.periodic.content import PeriodicReport
from reports.periodic.differences import SIGNER, abridged, differences_from
from reports.periodic.statement_values import statements_of
from reports.periodic.statements import StatementDifference
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.chain import Actor, File
from vocledger.ledger.models import Entry

CERTIFY, AMEND = "certify", "amend"
USUAL_WORDS = (
    "I certify that, based on information and belief formed after reasonable inquiry, the statements and"
    " information in this report are true, accurate and complete."
)
_ATTEMPTS = 3


class Signature(NamedTuple):
    """What a signer enters to certify a report.

    `reason` is why a report is amended. `seen` is the `fingerprint` of the report that the signer read.

    `accepts_overlap` says that the signer knows that some of its days are in another certified report.
    """

    name: str
    title: str
    reason: str = ""
    seen: str = ""
    accepts_overlap: bool = False


class _Signed(NamedTuple):
    change: Change
    particulars: EntryDetails


def certification_of(
    store: Store, first: date, last: date, kind: type[Certification] = Certification
) -> Certification | None:
    return next((one for one in store.every(kind) if (one.day, one.last_day) == (first, last)), None)


def words_of(store: Store) -> str:
    return settings_in_force(store).certification_text or USUAL_WORDS


def overlapping(report: PeriodicReport) -> list[Certification]:
    """The certified reports of its sort for other dates that hold any of its days."""
    first, last = report.first, report.last
    near = (
        one for one in report.basis.store.every(report.RECORD) if one.day <= last and first <= one.last_day
    )
    return sorted((one for one in near if (one.day, one.last_day) != (first, last)), key=lambda one: one.day)


def next_edition(earlier: Certification | None) -> int:
    """Return the next edition's number: 0 for the original, and then 1 for the first amendment."""
    return earlier.amendment + 1 if earlier else 0


def fingerprint(report: PeriodicReport, earlier: Certification | None) -> str:
    """Identifies what a signer read: which edition it would be, and all that it states."""
    return f"{next_edition(earlier)} {statements.digest(statements_of(report))}"


def certify(
    plant: Plant,
    actor: Actor,
    first: date,
    last: date,
    signature: Signature,
    at: datetime | None = None,
    sort: type[PeriodicReport] = PeriodicReport,
) -> Entry:
    """Certify the period, or amend its report. The caller has checked the password. Raises Refused.

    The PDF is made without the write lock, and stored only if, under the lock, no record has come in since.
    `at` back-dates it, for the demo's made-up history and for tests. `sort` is the class of report.
    """
    if not actor.can_manage:
        raise Refused("Only a manager can certify a report. Ask one to do it.")
    for _attempt in range(_ATTEMPTS):
        head, signed = _prepare(plant, actor, partial(sort, first=first, last=last), signature, at)
        with chain.writing(plant):
            if chain.head(plant).records == head.records:
                return _store(plant, actor, signed)
    raise Conflict("Records kept coming in while the report was made. Nothing was certified. Try again.")


def _prepare(
    plant: Plant,
    actor: Actor,
    report_of: Callable[[Basis], PeriodicReport],
    signature: Signature,
    at: datetime | None,
) -> tuple[chain.Head, _Signed]:
    if at:
        jobs.catch_up(plant, at)
        basis = Basis(store_now(plant, at), chain.head(plant), is_stored=True)
        return basis.head, _sign(report_of(basis), actor, signature, at)
    with basis_of(plant) as basis:
        return basis.head, _sign(report_of(basis), actor, signature, at)


def _store(plant: Plant, actor: Actor, signed: _Signed) -> Entry:
    details = signed.particulars
    entry = commit(plant, actor, lambda _store: plan_change(plant, signed.change, details.at), details).entry
    assert entry
    note_agreement(plant, entry)
    return entry


def _sign(report: PeriodicReport, actor: Actor, signature: Signature, at: datetime | None) -> _Signed:
    earlier = certification_of(report.basis.store, report.first, report.last, report.RECORD)
    differences = differences_from(earlier, report) if earlier else []
    _check(report, signature, earlier, differences)
    number = next_edition(earlier)
    ending = [
        *_amendment(report, earlier, differences, signature),
        *_overlaps(report),
        _certification(report, actor, signature, at),
    ]
    stem = f"{report.ROUTE}-{report.first}-to-{report.last}" + (f"-amendment-{number}" if number else "")
    pdf = File(
        f"{stem}.pdf",
        as_pdf(report.document(f"Certified amendment {number}" if number else "Certified", ending)),
    )
    stated = File(f"{stem}.json", statements.as_json(statements_of(report)))
    record = report.RECORD(
        report.first, report.last, signature.name, signature.title, words_of(report.basis.store), pdf.sha256,
        report.basis.head.hash, number, stated.sha256,
    )  # fmt: skip
    added, corrected = ([], {earlier.origin.number: record}) if earlier else ([record], {})
    change = Change(add=added, correct=corrected, attachment=pdf)
    detail = {"from": report.first, "to": report.last, "pdf_sha256": pdf.sha256}
    action = AMEND if earlier else CERTIFY
    return _Signed(
        change, EntryDetails(action, reason=signature.reason, detail=detail, files=[pdf, stated], at=at)
    )


def _check(
    report: PeriodicReport,
    signature: Signature,
    earlier: Certification | None,
    differences: list[StatementDifference],
) -> None:
    if earlier and not differences and not signature.reason.strip():
        raise Conflict("This report is certified, and nothing in it has changed. To amend it, give a reason.")
    if obstacles := report.obstacles():
        raise Refused(map(Problem, obstacles))
    if signature.seen and signature.seen != fingerprint(report, earlier):
        raise Conflict(
            "The records changed while you were reading. Read the report again before you sign it."
        )
    if earlier and not signature.reason.strip():
        raise Refused([Problem("Say why the report is amended.", NOWHERE, "reason")])
    if not (earlier or signature.accepts_overlap) and overlapping(report):
        raise Refused(
            "Some of these days are in another certified report. Confirm that, or choose other days."
        )


def _overlaps(report: PeriodicReport) -> list[Block]:
    others = [span(one.day, one.last_day) for one in overlapping(report)]
    text = f"Some of these days were also certified for {listed(others)}. This report does not replace that."
    return [Paragraph(text)] if others else []


def _amendment(
    report: PeriodicReport,
    earlier: Certification | None,
    differences: list[StatementDifference],
    signature: Signature,
) -> list[Block]:
    if earlier is None:
        return []
    facts = Facts([("Reason", signature.reason), ("SHA-256 of the PDF that it replaces", earlier.pdf_sha256)])
    was = {"name": earlier.official, "title": earlier.official_title}
    now = {"name": signature.name, "title": signature.title}
    signer = [StatementDifference(SIGNER, (), was, now)] if was != now else []
    table, unlisted = abridged([*signer, *differences], report)
    more = f"Daily results that also differ, and are not listed: {unlisted:,}. The daily report has them."
    ending = [Paragraph(more)] if unlisted else []
    changes = (
        table if table.rows else Paragraph("No figure or deviation differs from the report that it replaces.")
    )
    return [Section("What this amendment changes"), facts, changes, *ending]


def _certification(report: PeriodicReport, actor: Actor, signature: Signature, at: datetime | None) -> Block:
    moment = timezone.localtime(at, report.basis.plant.zone)
    pairs = [
        ("Responsible official", signature.name),
        ("Title", signature.title),
        ("Certified", f"{moment:%Y-%m-%d %H:%M %Z}, from the account {actor.name}, with its password"),
    ]
    return Together(
        [Section("Certification"), Paragraph(words_of(report.basis.store)), Facts(pairs), SignatureLine()]
    )
