from datetime import date

import pytest
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from coatings.records.usage import Usage
from coatings.records.verdict_changes import VerdictChange
from compliance.deviations.report_basis import Basis
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.queries import Freshness, current_days
from compliance.services.changes import Change, plan_change, record
from compliance.services.commit import Conflict
from compliance.services.effects import effects_of
from tests.factories import MATERIALS, rows, store
from vocledger.ledger import chain
from vocledger.ledger.chain import Actor, File
from vocledger.ledger.hashes import Draft
from vocledger.ledger.models import Attachment, StoredRecord

MANAGER, STAFF, INSPECTOR = Actor("manager"), Actor("staff", True, False), Actor("inspector", False, False)
USAGE = "date,line,material,quantity,unit,batch\n"
SAMPLE = "material,density_lb_gal,voc_wt_pct,water_vol_pct,source,batch\nHot 12,8,30,0,method24,B1"
THIRD, FOURTH = date(2025, 3, 3), date(2025, 3, 4)


@pytest.fixture
def plant(plant):
    usage = USAGE + "2025-03-03,A,Hot 12,10,gal,B1\n2025-03-04,A,Hot 12,10,gal,\n2025-03-04,A,Toluene,20,gal,"
    store(plant, "line,category,end\nA,rubber,2025-03-10", MATERIALS, usage)
    return plant


def statuses(plant):
    return [day.status for day in current_days(plant, THIRD, FOURTH)]


def thinner(plant):
    return Store(plant).every(Usage)[-1]


def less_thinner(plant, **more):
    old = thinner(plant)
    return Change(correct={old.origin.number: replace(old, quantity=Figure("1"))}, **more)


def test_a_correction_is_a_new_row_and_the_old_verdict_stays_with_its_cause(plant):
    old, before = thinner(plant), chain.head(plant)
    receipt = record(plant, STAFF, less_thinner(plant, reason="Typed 20 for 1"))
    assert statuses(plant) == ["compliant", "compliant"]
    new = receipt.entry.records().get()
    assert (new.supersedes, new.source, new.row) == (old.origin.number, "file3.csv", 4)
    assert '"quantity":"20"' in StoredRecord.objects.get(plant=plant, number=old.origin.number).content
    (change,) = Store(plant).every(VerdictChange)
    assert (change.date, change.old_status, change.new_status) == (FOURTH, "exceedance", "compliant")
    assert change.causes == (receipt.entry.number,)
    head = chain.head(plant, plant.entries.get(number=before.number).at)
    then = Basis(Store(plant, head.records), head, is_stored=False)
    assert [day.status for day in then.days(THIRD, FOURTH)] == ["compliant", "exceedance"]


def test_a_touched_day_is_stale_until_its_job_has_run(plant):
    record(plant, STAFF, less_thinner(plant, reason="Typo"), at=plant.entries.latest("number").at)
    shown = Freshness(plant).shown_status
    assert (shown("a", THIRD, "compliant"), shown("A", FOURTH, "exceedance")) == ("compliant", "stale")
    jobs.catch_up(plant)
    assert Freshness(plant).is_current


def test_a_job_that_fails_does_not_fail_the_change_that_started_it(
    transactional_db, plant, monkeypatch, caplog
):
    def fail(*_arguments):
        raise OSError("No space left")

    with monkeypatch.context() as patch:
        patch.setattr(jobs, "catch_up_line", fail)
        assert record(plant, STAFF, less_thinner(plant, reason="Typo")).entry
    assert "No space left" in caplog.text
    assert not Freshness(plant).is_current
    jobs.catch_up(plant)
    assert statuses(plant) == ["compliant", "compliant"]


def test_a_correction_needs_a_reason(plant):
    with pytest.raises(Refused, match="needs a reason"):
        record(plant, MANAGER, less_thinner(plant, reason=" "))


def test_the_second_of_two_correctors_is_told(plant):
    change = less_thinner(plant, reason="Typo")
    record(plant, STAFF, change)
    with pytest.raises(Conflict, match="staff has already corrected"):
        record(plant, MANAGER, change)


def test_a_change_sent_twice_is_stored_once_and_its_token_serves_no_other(plant):
    change = Change(add=rows(USAGE + "2025-03-05,A,Hot 12,1,gal,"), token="form")
    first, second = record(plant, STAFF, change), record(plant, STAFF, change)
    assert (second.entry, second.is_repeat, len(Store(plant).every(Usage))) == (first.entry, True, 4)
    with pytest.raises(Conflict, match="other values"):
        record(plant, STAFF, Change(add=rows(USAGE + "2025-03-05,A,Hot 12,2,gal,"), token="form"))


def test_a_change_with_one_bad_row_stores_nothing(plant):
    before = chain.head(plant)
    added = rows(USAGE + "2025-03-05,A,Hot 12,1,gal,", "date,line,idle_reason\n2025-03-04,A,Holiday")
    with pytest.raises(Refused, match="both idle and used on 2025-03-04"):
        record(plant, STAFF, Change(add=added, attachment=File("a.pdf", b"%PDF")))
    assert chain.head(plant) == before
    assert not Attachment.objects.filter(name="a.pdf").exists()


def test_rights(plant):
    with pytest.raises(Refused, match="cannot change"):
        record(plant, INSPECTOR, Change(add=rows(SAMPLE)))
    with pytest.raises(Refused, match="Only a manager can change line settings"):
        record(plant, STAFF, Change(add=rows("line,category\nB,wood")))
    void = Change(
        void=record(plant, STAFF, Change(add=rows(SAMPLE))).entry.record_numbers, reason="Wrong can"
    )
    with pytest.raises(Refused, match="Method 24"):
        record(plant, STAFF, void)
    record(plant, MANAGER, void)
    assert statuses(plant)[0] == "compliant"


def test_a_result_for_a_batch_touches_and_previews_only_that_batchs_days(plant):
    plan = plan_change(plant, Change(add=rows(SAMPLE)))
    assert plan.touches == [("a", THIRD, THIRD)]
    assert [(one.date, one.old.status, one.new.status) for one in effects_of(plan).days] == [
        (THIRD, "compliant", "exceedance")
    ]
    assert statuses(plant)[0] == "compliant"


def test_a_preview_shows_the_days_that_an_earlier_start_brings(plant):
    plan = plan_change(plant, Change(add=rows(USAGE + "2025-03-01,A,Hot 12,1,gal,")))
    assert [(one.old, one.new.status) for one in effects_of(plan).days] == [
        (None, "compliant"),
        (None, "missing"),
    ]


@pytest.mark.parametrize(("kind", "name"), [(LineSettings, "A"), (Material, "Toluene")])
def test_what_records_still_name_cannot_be_voided(plant, kind, name):
    (standing,) = Store(plant).standing.of(kind, name)
    with pytest.raises(Refused, match="would no longer exist"):
        record(plant, MANAGER, Change(void=[standing.origin.number], reason="Tidying"))


def test_a_line_cannot_end_before_its_stored_usage(plant):
    (line,) = Store(plant).every(LineSettings)
    with pytest.raises(Refused, match="after it ended"):
        record(plant, MANAGER, Change(correct={line.origin.number: replace(line, end=THIRD)}, reason="Shut"))


def test_a_locked_period_needs_a_manager_and_a_reason(plant, monkeypatch):
    monkeypatch.setattr(chain, "LOCK_KINDS", ["lock"])
    chain.append(plant, MANAGER, "certify", drafts=[Draft("lock", "", "", THIRD, FOURTH, "{}")])
    inside = rows(USAGE + "2025-03-03,A,Hot 12,1,gal,")
    with pytest.raises(Refused, match="Ask a manager"):
        record(plant, STAFF, Change(add=inside, reason="Forgot"))
    with pytest.raises(Refused, match="Give a reason"):
        record(plant, MANAGER, Change(add=inside))
    assert record(plant, MANAGER, Change(add=inside, reason="Forgot")).added == 1
    assert record(plant, STAFF, Change(add=rows(USAGE + "2025-03-05,A,Hot 12,1,gal,"))).added == 1


def test_an_earlier_plan_is_checked_again_once_records_have_come_in(plant):
    change = less_thinner(plant, reason="Typed 20 for 1")
    shown = effects_of(plan_change(plant, change)).confirmation
    record(plant, STAFF, change, confirmed=shown)
    with pytest.raises(Conflict, match="has already corrected"):
        record(plant, STAFF, change, confirmed=shown)


def test_a_back_dated_sample_that_was_previewed_is_not_compared_again_on_saving(plant, monkeypatch):
    sample = SAMPLE.replace(",batch", ",batch,effective") + ",2025-03-03"
    change = Change(add=rows(sample))
    shown = effects_of(plan_change(plant, change))
    assert [day.date for day in shown.days][:1] == [THIRD]
    monkeypatch.setattr("compliance.services.effects.comparisons", lambda plan: pytest.fail("Compared twice"))
    assert record(plant, MANAGER, change, confirmed=shown.confirmation).added == 1
