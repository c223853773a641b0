"""A made-up plant with a few days of every kind of record. Its password and token open nothing else."""

from datetime import UTC, date, datetime, timedelta
from unittest import mock

from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from coatings.core.json_codec import encode
from coatings.reading.data_sheets.samples import safety_text, sheet_pdf
from coatings.reading.layout_schema import MULTIPLIER, FileLayout, TableLayout
from coatings.reading.reader import InputFile
from coatings.records.kinds import STORED_KINDS
from coatings.records.notices import Submission
from coatings.records.proposed_materials import ApprovalSetting
from coatings.records.saved_estimates import SavedEstimate
from compliance.api import tokens
from compliance.planning.estimates.scenario import run_scenario
from compliance.results import jobs
from compliance.services.changes import Change, record
from compliance.services.imports.moved_history import mark_history
from compliance.services.imports.void import void_import
from compliance.sheets import jobs as sheet_jobs
from compliance.uploads.layout_preview import tables_seen
from compliance.uploads.saved_choices import read_for, remember_layouts
from reports.periodic.certification import Signature, certify
from reports.permit.content import AnnualReport
from tests import factories
from vocledger.accounts.models import Plant
from vocledger.administration import activity, invitations, plants
from vocledger.administration.dates import confirm_date
from vocledger.ledger.chain import Actor, File
from vocledger.ledger.models import TYPED_AT, StoredRecord
from vocledger.mail import outbox
from vocledger.mail.models import Purpose

_PASSWORD = "made up for this store"
_SHEET = File("Data sheet.pdf", b"%PDF-1.4\n% Made up \x00\xff\n")
_PAILS = b"Date,Line,Product,Gallons,No. of pails\n04.03.2025,Laminator,Aqua 40,5,4\n"
_LIFE = "2025-03-03,2025-03-06"
_READINGS = "\n".join(f"2025-03-03 {8 + n // 4:02}:{n % 4 * 15:02},Oven,firebox,700.5,C" for n in range(13))
_FILES = f"""
line,limit_lb_gal,control,effective,end,hours,system,max_gap_minutes
Laminator,2.9,none,{_LIFE},,,
Oven,2.9,thermal,{_LIFE},08:00-11:00,,30
Adsorber,2.9,recovery,{_LIFE},,,
North,2.9,none,{_LIFE},,Kitchen,
South,2.9,none,{_LIFE},,Kitchen,

mix,recipe,measured_by
Blend,Hot 12=4; Toluene=10%,volume

date,line,material,quantity,unit,note
2025-03-03,Laminator,Solvent 88,100,gal,
2025-03-03,Laminator,Hot 12,20,gal,
2025-03-03,Laminator,Wipe,1,qt,
2025-03-04,Laminator,Blend,11,gal,Café “No. 2”
2025-03-04,Laminator,Toluene,2,gal,
2025-03-03,Oven,Solvent 88,37.85,L,
2025-03-04,Oven,Solvent 88,10,gal,
2025-03-05,Oven,Solvent 88,10,gal,
2025-03-06,Oven,Solvent 88,10,gal,
2025-03-03,Adsorber,Solvent 88,10,gal,
2025-03-03,Kitchen,Aqua 40,30,gal,
2025-03-04,Kitchen,Aqua 40,1 1/2,gal,

material,kind,density_lb_gal,also_cleanup
Heptane,diluent,5.7,yes

date,line,material,quantity,unit,used_as,opening,added,closing
2025-03-06,Oven,Heptane,,gal,cleanup,4,5,8

material,container,holds,unit,effective
Heptane,inch,0.5,gal,2025-03-01

date,line,material,unit,used_as,opening,closing,shift
2025-03-05,Oven,Heptane,inches,cleanup,9,8,Night

date,line,recovered,unit
2025-03-03,Adsorber,42,lb

date,line,idle_reason,through
2025-03-04,Adsorber,No orders,2025-03-06

date,line,hours
2025-03-04,Oven,08:00-12:00

date,system,line,area_ft2,dry_weight_lb_ft2
2025-03-03,Kitchen,North,2000,0.01
2025-03-03,Kitchen,South,1000,0.01

system,effective,shares_pct,approval
Kitchen,2025-03-04,North=60; South=40,Made-up letter

date,line,capture_pct,destruction_pct,test_temp_c
2025-01-10,Oven,90,95,760
2025-02-10,Oven,80,,760

date,line,run,stream,voc_ppmv,flow,flow_unit,minutes,sample_dscm
2025-02-10,Oven,1,inlet,1000,5000,dscfm,20,0.004
2025-02-10,Oven,1,outlet,100,5000,dscfm,20,0.004

date,line,review_reason
2025-02-10,Oven,The sampling line leaked

date,line,retest_cause
2025-03-06,Oven,conditions_changed

time,line,sensor,temperature,unit
{_READINGS}

date,line,lowest_mean,unit
2025-03-04,Oven,1410,F

date,line,decision,decision_reason
2025-03-03,Oven,stands,The sensor read low

line,start,end,cause
Oven,2025-03-05 09:00,2025-03-05 09:30,Flame failure

date,line,sensor,reading,reference,unit
2025-02-01,Oven,firebox,761,760,C

date,line,meter,accuracy_pct
2025-01-05,Adsorber,Tank gauge,2

cap_tons
25

name,measure,counted,period,cap,cap_unit,lines
One HAP,each_hap,used,month,2,tons,North; South

material,ingredient,cas,wt_pct,emitted_pct,approval
Aqua 40,Toluene,108-88-3,1-2,,
Aqua 40,MDI,,<1,5,Made-up condition

date,line,shipped,unit,manifest,voc_wt_pct,hap_wt_pct,approval
2025-03-04,Laminator,2,lb,Made-up 1,10-20,Toluene=1,Made-up condition

month,pollutant,emitted_lb,basis
2024-12,VOC,100,Made-up workbook

task,first_due,repeats,owner
Pay the fee,2025-01-31,yearly,manager

task,due,done_on,proof
Pay the fee,2025-01-31,2025-01-30,Made-up receipt

duty,owner,remind_days
calibration,Maintenance,45

check,line,frequency,effective,end,shifts,reading_unit,lowest,highest
Pressure drop,Oven,shift,2025-03-03,2025-03-03,06:00-14:00; 14:00-22:00,in. w.c.,0.5,2

date,check,line,reading,time_of_day,shift,checked_by
2025-03-03,Pressure drop,Oven,1.2,07:30,,Nobody
2025-03-03,Pressure drop,Oven,1.3,,2,

report_frequency,plant_address,entry_days
quarterly,Nowhere,1
"""
_PERMIT = """
permit_issued,permit_expires,year_starts,certification_due,agency
2024-04-01,2029-03-31,04-01,05-30,No agency

condition,condition_text,compliance_method,effective
3.1,The laminator keeps to its limit.,Daily sums,2025-03-03
8.1,The permit is kept on site.,,

condition,evidence,line
3.1,limit,Laminator

condition,period_start,period_end,compliance,statement
3.1,2025-01-01,2025-03-31,intermittent,Two sheets were lost
8.1,2025-01-01,2025-03-31,continuous,Made up
"""
_EXPLANATIONS = """
    date,through,line,deviation_kind,cause,corrective_action
    2025-03-04,,Laminator,exceedance,Too much thinner,Changed the recipe
    2025-03-05,2025-03-06,Laminator,missing,Sheets lost,Entered daily
    2025-03-05,2025-03-06,North,missing,Sheets lost,Entered daily
    2025-03-05,2025-03-06,South,missing,Sheets lost,Entered daily
    2025-03-03,,Oven,low_temperature,Sensor read low,Replaced it
    2025-03-05,,Oven,malfunction,Dirty flame sensor,Cleaned it
    2025-03-05,2025-03-06,Oven,temperature_missing,Out of paper,Bought more
    2025-03-06,,Oven,undetermined,New burner,Booked a test
"""
_SENT = """
    what_happened,start,end,found_on,cause,corrective_action,preventive_measure,excess_lb
    A drum was left open,2025-03-04 18:00,2025-03-05 07:30,2025-03-05,Hurry,Closed it,A spring lid,2.5

    deviation_kind,within_days,effective,counted_from,working_days,send_to
    plant_found,5,2025-03-01,found,yes,The agency

    date,deviation_kind,sent_on,sent_how,sent_to,receipt_number
    2025-03-04,plant_found,2025-03-07,certified_mail,The agency,7000 0000
"""


def fill():
    """Returns what a later release must still find."""
    plant = Plant.objects.get()
    manager, staff = _accounts(plant)
    assert plant.temperature_unit == "F", "Keep a unit that the first release's plants did not have."
    token = tokens.make(staff, staff, "Scale")
    _records(plant, Actor.of(manager))
    _remember_a_layout(plant)
    _voided_import(plant, Actor.of(manager))
    _dropped_sheet(plant)
    _mail(manager)
    _confirmed_date(plant, Actor.of(manager))
    kinds = set(StoredRecord.objects.values_list("kind", flat=True))
    assert kinds == set(STORED_KINDS), f"Add a record of each of {set(STORED_KINDS) - kinds}."
    return {"password": _PASSWORD, "token": token, "kinds": sorted(kinds), "sheet": _SHEET.sha256}


def _dropped_sheet(plant):
    """A data sheet that has been read, and waits to be checked."""
    text = safety_text("Tack 8", "2025-03-01", "Toluene | 108-88-3 | 10 - 20", "Density: | 7.4 lb/gal")
    sheet_jobs.take(plant, File("Tack 8.pdf", sheet_pdf(text)))
    sheet_jobs.read_unread(plant)


def _mail(manager):
    """A notice that is waiting in the outbox."""
    outbox.queue(Purpose.NOTICE, "nobody@example.com", "A made-up notice", "Nothing happened.", manager)


def _confirmed_date(plant, actor):
    """A clock that was set back by an hour, whose date a manager confirmed."""
    earlier = timezone.now() - timedelta(hours=1)
    with mock.patch.object(timezone, "now", return_value=earlier):
        assert confirm_date(plant, actor, earlier.astimezone(plant.zone).date())


def _remember_a_layout(plant):
    """As if a person had answered that the pails multiply the gallons, and that the day comes first."""
    files = [InputFile("pails.csv", _PAILS)]
    [table] = read_for(plant, files).tables
    said = FileLayout({table.plan.signature: TableLayout("usage", {4: MULTIPLIER})}, date_order="day_first")
    remember_layouts(plant, tables_seen(read_for(plant, files, choices=said).tables), said)
    [[use]] = read_for(plant, files).records
    assert (use.date, use.quantity.value) == (date(2025, 3, 4), 20)


def _accounts(plant):
    manager, staff = (plants.add_account(plant, role, role, _PASSWORD) for role in ("manager", "staff"))
    days = {"first_day": date(2025, 3, 4), "last_day": date(2025, 3, 5)}
    inspector = plants.admit(plant, plants.create_user("inspector", _PASSWORD), "inspector", by=None, **days)
    TOTPDevice.objects.create(user=manager.user, name="Phone")
    invitations.invite(manager, "once", invitee="A colleague", role="staff")
    activity.log(inspector, "Signed in")
    return manager, staff


def _corrections(plant, at):
    """Imports that mend a workbook's row, and a recipe that has been logged."""
    for gallons, mode in ((3, "add"), (4, "replace")):
        rows = f"2025-03-04,Oven,Wipe,1,qt\n2025-03-05,Oven,Wipe,{gallons},qt"
        factories.store(
            plant, f"date,line,material,quantity,unit\n{rows}", mode=mode, reason="Misread", at=at
        )
    recipe = "mix,recipe,measured_by\nBlend,Hot 12=4; Toluene=25%,volume"
    factories.store(plant, recipe, mode="replace", reason="Misread", at=at)


def _voided_import(plant, actor):
    """A correction that is voided, which brings back the figure of an import marked as history."""
    sheet = "material,density_lb_gal,voc_wt_pct,water_vol_pct\nTack 9,8.4,{},45"
    first = factories.store(plant, sheet.format(3)).entry
    mark_history(plant, actor, first.number, True)
    second = factories.store(plant, sheet.format(30), mode="replace", reason="New sheet").entry
    void_import(plant, actor, second.number, "Another product's sheet")


def _records(plant, actor):
    def on(month, day):
        return datetime(2025, month, day, 15, tzinfo=UTC)

    factories.store(plant, factories.MATERIALS, *_FILES.split("\n\n"), at=on(3, 7))
    _corrections(plant, on(3, 7))
    first, _second, third = StoredRecord.objects.filter(kind="usage").order_by("number")[:3]
    (better,) = factories.rows("date,line,material,quantity,unit\n2025-03-03,Laminator,Solvent 88,10.0,gal")
    record(
        plant, actor, Change(correct={first.number: better}, void=[third.number], reason="Misread"), on(3, 8)
    )
    sheet = factories.rows("material,density_lb_gal,voc_wt_pct,water_vol_pct\nTack 5,8.1-8.3,<5,40")
    record(plant, actor, Change(add=sheet, attachment=_SHEET), on(3, 8))
    kept = factories.rows("date,line,material,quantity,unit\n2025-03-06,Oven,Wipe,1,pt")
    record(plant, actor, Change(add=kept, detail={TYPED_AT: on(3, 6).isoformat()}), on(3, 8))
    jobs.catch_up(plant, on(3, 8))
    unsure = "material,density_lb_gal,voc_wt_pct,solids_wt_pct,water_unknown,awaiting_data"
    unsure += "\nTack 6,8.33,10,40,yes,\nTack 7,,,,,yes"
    record(plant, actor, Change(add=[*factories.rows(unsure), ApprovalSetting(True)]), on(3, 8))
    proposed = factories.rows("material,density_lb_gal,voc_wt_pct,water_vol_pct\nTack 7,8.4,3,45")
    proposed += factories.rows("material,ingredient,cas,wt_pct\nTack 7,Toluene,108-88-3,1-2")
    record(plant, Actor("staff", can_manage=False), Change(add=proposed), on(3, 8))
    scenario = factories.CASES / "estimates" / "spray-booth.toml"
    estimate = SavedEstimate("New booth", "", encode(run_scenario(scenario.name, scenario.read_bytes())))
    record(plant, actor, Change(add=[estimate, *factories.rows(_EXPLANATIONS)]), on(3, 9))
    record(plant, actor, Change(add=factories.rows(*_SENT.split("\n\n")), attachment=_SHEET), on(3, 9))
    certify(plant, actor, date(2025, 1, 1), date(2025, 3, 31), Signature("Nobody", "Made up"), on(4, 2))
    submitted = Submission(
        "periodic", date(2025, 1, 1), date(2025, 3, 31), date(2025, 4, 2), "portal", "The agency"
    )
    record(plant, actor, Change(add=[submitted]), on(4, 2))
    factories.store(plant, *_PERMIT.split("\n\n"), reason="Entered late", at=on(4, 3))
    signature = Signature("Nobody", "Made up")
    certify(plant, actor, date(2025, 1, 1), date(2025, 3, 31), signature, on(4, 3), AnnualReport)
