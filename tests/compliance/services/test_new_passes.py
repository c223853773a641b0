"""A slip that favours the plant is asked about, and the same write without the slip is not."""

from datetime import timedelta

import pytest

from coatings.records.lines import LineSettings
from coatings.records.reporting import Certification
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.services.changes import Change, plan_change, record
from compliance.services.effects import Unconfirmed, findings_of
from tests.factories import MATERIALS, rows, store
from vocledger.administration import plants
from vocledger.ledger.chain import COMMAND_LINE

pytestmark = pytest.mark.django_db

USE = "date,line,material,quantity,unit\n"
RECOVERY = "date,line,recovered,unit,voc_wt_pct\n"
TEST = "date,line,capture_pct,destruction_pct,test_temp_c\n"
RETEST = "date,line,retest_cause\n"
SHEET = "material,density_lb_gal,voc_wt_pct,water_vol_pct,effective\n"
MIX = "mix,recipe,measured_by,effective\n"
INGREDIENT = "material,ingredient,wt_pct,effective\n"
SHARE = "date,system,line,area_ft2,dry_weight_lb_ft2\n"
WASTE = "date,line,shipped,unit,manifest,density_lb_gal,voc_wt_pct,approval\n"
STATED = "month,line,pollutant,emitted_lb,basis\n"
CAP = "name,line,cap,cap_unit,period,effective\n"
RUNS = "date,line,run,stream,voc_ppmv,flow,flow_unit,minutes,sample_dscm\n"
BYPASS = "line,cause,start,end\n"
KIND = "material,kind,density_lb_gal,voc_wt_pct\n"
CONTAINER = "material,container,holds,unit,effective\n"
KILN = "line,limit_lb_gal,control,effective,hours,min_rise_pct\nKiln,2,catalytic,{0},"
WITHDRAWN = "date,line,decision,decision_reason,hours\n{0},Oven,withdrawn,Cold,"


def dated(plant, text):
    """`{0}` is today, `{1}` yesterday, and so on."""
    today = plant.today()
    return text.format(*(today - timedelta(days) for days in range(800)), tomorrow=today + timedelta(1))


def daily(header, *lines):
    """The lines on each of the four days before yesterday. `@` is a digit that differs from day to day."""
    return header + "\n".join(
        f"{{{days}}},{line.replace('@', str(days))}" for days in range(2, 6) for line in lines
    )


@pytest.fixture(scope="module")
def works(module_db):
    """Today Oven emits 5.25 × (1 − 0.7) = 1.575 lb/gal against 1.5, and Roller 5.25 against 3."""
    plant = plants.create_plant("Slips")
    texts = (
        """
        line,limit_lb_gal,control,system,hours,effective,option,approval
        Press,2.1,,,,{5},,
        Roller,3,,,,{5},,
        Bed,3,recovery,,,{5},,
        Oven,1.5,thermal,,07:00-16:00,{5},,
        North,3,,Tank,,{5},,
        South,3,,Tank,,{5},,
        Washer,,,,,{700},totals_only,Condition 2
        Parts,,,,,{700},totals_only,Condition 2
        """,
        MATERIALS,
        MIX + "Blend,Hot 12=4; Toluene=1,volume,",
        INGREDIENT + "Aqua 40,Toluene,3,",
        TEST + "{30},Oven,100,70,800",
        daily(USE, "Press,Hot 12,47.@,gal", "Press,Toluene,8.@,gal", "Bed,Solvent 88,40.@,gal"),
        daily(USE, "Roller,Aqua 40,30.@,gal", "Tank,Hot 12,9.@,gal"),
        USE + "{0},Oven,Solvent 88,10,gal\n{0},Roller,Solvent 88,10,gal",
        daily(RECOVERY, "Bed,10@,lb,90"),
        daily(SHARE, "Tank,North,900,0.01", "Tank,South,800,0.01"),
        WASTE + "{2},Bed,20,lb,M-003,,40,Condition 6",
        STATED + "{40:%Y-%m},Washer,VOC,300,Supplier",
        CAP + "Daily,Roller,40,lb,day,",
        CONTAINER + "Hot 12,can,1,gal,",
    )
    store(plant, *(dated(plant, text) for text in texts))
    return plant


def said(plant, *texts):
    change = Change(add=rows(*(dated(plant, text) for text in texts)))
    return " ".join(one.message for one in findings_of(plan_change(plant, change)))


def runs(last_flow):
    flows = ("6000,dscfm", "6100,dscfm", last_flow)
    return RUNS + "".join(
        f"{{1}},Oven,{run},inlet,900,6000,dscfm,60,0.003\n{{1}},Oven,{run},outlet,300,6000,dscfm,60,0.003\n"
        f"{{1}},Oven,{run},uncaptured,9,{flow},60,0.003\n"
        for run, flow in enumerate(flows, 1)
    )


def press(adhesive, thinner):
    return USE + f"{{1}},Press,{adhesive}\n{{1}},Press,Toluene,{thinner}"


@pytest.mark.parametrize(
    ("slip", "words", "right"),
    [
        # 47 gal at 0.8 lb/gal with 12 gal of thinner at 7.2 are 2.64 lb/gal. With 8 gal they are 2.03.
        (press("Hot 12,47,gal", "12,L"), "usually about 8.35 gal", press("Hot 12,47,gal", "12,gal")),
        (
            press("Hot 12,47,gal", "25,L"),
            "usually logs it in gal. The verdict",
            press("Hot 12,47,gal", "7,gal"),
        ),
        (
            press("Hot 12,170,gal", "12,gal"),
            "has about 47.3 gal. The verdict",
            press("Hot 12,140,gal", "8,gal"),
        ),
        (
            press("Hot 12,40,gal", "0.9,gal"),
            "has about 8.3 gal. The verdict",
            press("Hot 12,47,gal", "0.8,gal"),
        ),
        # The usual 8.3 gal would pass, but 12 gal would not.
        (press("Hot 12,47,gal", "1.2,gal"), "has about 8.3 gal", press("Hot 12,47,gal", "5,gal")),
        (press("Hot 12,47,gal", "0.12,gal"), "has about 8.3 gal", press("Hot 12,47,gal", "0.08,gal")),
        # The thinner is unusual too, and true: 20 gal pass in 120 gal, and fail in 47.
        (press("Hot 12,120,gal", "20,gal"), "has about 47.3 gal", press("Hot 12,120,gal", "8,gal")),
        (
            "line,category,limit_lb_gal,effective\nNew,contact-adhesive,6.1,{0}",
            "above its category's 2.1",
            "line,category,limit_lb_gal,effective\nNew,contact-adhesive,2,{0}",
        ),
        (press("Aqua 40,30,gal", "8,gal"), '"Roller" usually does', press("Hot 12,30,gal", "8,gal")),
        (USE + "{2},Press,Aqua 40,30,gal", '"Roller" usually does. Check', USE + "{0},Roller,Aqua 40,30,gal"),
        (
            USE + "{0},Roller,Hot 12,30,gal",
            "not used it lately. The verdict",
            USE + "{0},Roller,Aqua 40,25,gal",
        ),
        (RECOVERY + "{1},Bed,80,kg,90", "usually about 103.5 lb", RECOVERY + "{1},Bed,80,lb,90"),
        (TEST + "{0},Oven,100,75,800", "clears the exceedance", TEST + "{0},Oven,100,71,800"),
        (TEST + "{0},Press,100,75,800", "has no oxidizer", TEST + "{0},Oven,100,70,800"),
        (
            RETEST + "{365},Oven,director_order",
            "keeps its force",
            RETEST + "{tomorrow},Oven,conditions_changed",
        ),
        (RETEST + "{0},Press,director_order", "has no oxidizer", RETEST + "{tomorrow},Oven,director_order"),
        (SHEET + "Solvent 88,7.5,38,0,{0}", "clears the exceedance", SHEET + "Solvent 88,7.5,69,0,{0}"),
        (SHEET + "Hot 12,8,1.8,0,{0}", "VOC from 0.8 lb/gal to 0.144", SHEET + "Hot 12,8,9,0,{0}"),
        (
            MIX + "Blend,Hot 12=4; Toluene=5%,volume,{0}",
            "from 20 % to 4.762 %",
            MIX + "Blend,Hot 12=5; Toluene=1,volume,{0}",
        ),
        (
            MIX + "Blend,Hot 12=4; Toluene=1,weight,{0}",
            "from by volume to by weight",
            MIX + "New,Hot 12=4; Toluene=1,weight,",
        ),
        (
            MIX + "New,Hot 12=4; Toluene=1%,volume,",
            "0.99 % of the mix",
            MIX + "New,Hot 12=4; Toluene=10%,volume,",
        ),
        (
            INGREDIENT + "Aqua 40,Toluene,0.03,{0}",
            "from 3 % by weight to 0.03",
            INGREDIENT + "Aqua 40,Toluene,2,{0}",
        ),
        (
            "line,limit_lb_gal,effective\nPress,8.1,{0}",
            "from 2.1 lb/gal to 8.1",
            "line,limit_lb_gal,effective\nPress,2.9,{0}",
        ),
        (
            SHARE + "{1},Tank,North,900,0.01",
            'also feeds "South"',
            SHARE + "{1},Tank,North,900,0.01\n{1},Tank,South,0,0.01",
        ),
        (
            SHARE + "{1},Tank,North,90,0.01\n{1},Tank,South,800,0.01",
            "usually about 900",
            SHARE + "{1},Tank,North,700,0.01\n{1},Tank,South,800,0.01",
        ),
        (WASTE + "{3},Bed,20,kg,M-4,,50,C6", "usually about 20 lb", WASTE + "{3},Bed,25,lb,M-4,,50,C6"),
        (
            WASTE + "{2},Bed,21,lb,m003,,50,C6",
            'Manifest "M-003" is also',
            WASTE + "{2},Bed,21,lb,M-003,,50,C6",
        ),
        (
            STATED + "{0:%Y-%m},Washer,VOC,0.15,S",
            "other months have about 300",
            STATED + "{0:%Y-%m},Washer,VOC,280,S",
        ),
        (WASTE + "{3},Bed,20,lb,M-4,,85,C6", "has been over 40.0 %", WASTE + "{3},Bed,20,lb,M-4,,45,C6"),
        (STATED + "{0:%Y-%m},Parts,VOC,0.15,S", "in tons", STATED + "{0:%Y-%m},Parts,VOC,280,S"),
        (STATED + "{365:%Y-%m},Washer,VOC,280,S", "Check the year", STATED + "{0:%Y-%m},Washer,VOC,280,S"),
        (CAP + "New,Press,15,tons,day,", "5,475 a year", CAP + "New,Press,15,lb,day,"),
        (CAP + "New,Press,500,tons,month,", "6,000 a year", CAP + "New,Press,2,tons,month,"),
        (
            CAP + "Daily,Roller,0.02,tons,day,{0}",
            "from 40 lb to 0.02 tons",
            CAP + "Daily,Roller,45,lb,day,{0}",
        ),
        # Roller has emitted 52.5 lb today.
        (CAP + "Daily,Roller,60,lb,day,{0}", "A cap is exceeded", CAP + "Daily,Roller,50,lb,day,{0}"),
        # Twice the adhesive would hide 12 gal of thinner. Two rows that add up to a usual day are no slip.
        (
            press("Hot 12,47,gal\n{1},Press,Hot 12,370,lb", "12,gal"),
            "now has 2 entries",
            press("Hot 12,23,gal\n{1},Press,Hot 12,24,gal", "8,gal"),
        ),
        (KIND + "Lacquer Thinner,cleanup,7,", "named as a thinner", KIND + "Wash Thinner,cleanup,7,"),
        (KIND + "Xylol,diluent,7.2,10", "only 10.0 % VOC", KIND + "Xylol,diluent,7.2,100"),
        (
            "material,density_lb_gal,voc_less_water_lb_gal,water_vol_pct,effective\nAqua 40,9,0.5,50,{0}",
            "from actual to less water",
            "material,density_lb_gal,voc_lb_gal,water_vol_pct,effective\nAqua 40,9,0.5,50,{0}",
        ),
        (INGREDIENT + "Solvent 88,Toluene,0.6,", "fractions", INGREDIENT + "Solvent 88,Toluene,0.1,"),
        (INGREDIENT + "Toluene,Toluene,10,", "named for a HAP", INGREDIENT + "Toluene,Toluene,100,"),
        (KILN + "06:00-06:00,80", "is 24 hours", KILN + "00:00-24:00,80"),
        (KILN + "06:00-18:00,8", "far less than permits", KILN + "06:00-18:00,75"),
        (CONTAINER + "Toluene,drum,55,L,", "If it holds 55 gal", CONTAINER + "Toluene,drum,208,L,"),
        (CONTAINER + "Hot 12,can,10,gal,{0}", "from 1 gal to 10 gal", CONTAINER + "Hot 12,can,1.2,gal,{0}"),
        (TEST + "{0},Oven,100,70,", "has no temperature", TEST + "{0},Oven,100,70,790"),
        (WITHDRAWN + "01:00-03:00", "24-hour clock", WITHDRAWN + "13:00-15:00"),
        (BYPASS + "Oven,Fan,{1} 02:00,{1} 03:00", "24-hour clock", BYPASS + "Oven,Fan,{1} 14:00,{1} 15:00"),
    ],
    ids=lambda text: text.partition("\n")[2][:30] or text,
)
def test_a_slip_is_asked_about_and_its_right_entry_is_not(works, slip, words, right):
    assert words in said(works, slip)
    assert said(works, right) == ""


def test_runs_are_held_against_each_other_and_against_what_is_stated(works):
    """The runs destroy two thirds of the VOC."""
    test = TEST + "{1},Oven,,,800"
    assert "uncaptured flow is 60 times less than in the other" in said(works, test, runs("6050,dscf/h"))
    assert "but the runs give 66.7 %" in said(works, TEST + "{1},Oven,,76,800", runs("6050,dscfm"))
    assert said(works, test, runs("6050,dscfm")) == ""


def test_a_unit_is_asked_about_where_the_one_that_it_is_taken_for_would_fail(plant):
    """42 gal hold 220.5 lb, of which 94.5 must be recovered. 80 kg or gal are enough, and 80 lb are not."""
    recovered = "date,line,recovered,unit,density_lb_gal\n"
    line = "line,limit_lb_gal,control,effective\nBed,3,recovery,{5}"
    texts = line, daily(USE, "Bed,Solvent 88,40.@,gal"), daily(recovered, "Bed,25.@,gal,6")
    store(plant, MATERIALS, *(dated(plant, text) for text in texts))
    used = USE + "{1},Bed,Solvent 88,42,gal"
    assert "would otherwise be an exceedance" in said(plant, used, recovered + "{1},Bed,80,kg,6")
    assert "would otherwise be" not in said(plant, used, recovered + "{1},Bed,96,kg,6")


def test_a_unit_is_asked_about_where_the_usual_one_would_exceed_a_cap(plant):
    """The adhesive emits 8 lb. 12 gal of Wipe are 80.4 lb more, and 8 gal are 53.6."""
    texts = (
        "line,limit_lb_gal,effective\nPress,3,{5}",
        daily(USE, "Press,Hot 12,10.@,gal", "Press,Wipe,2.@,gal"),
        CAP + "Daily,Press,80,lb,day,",
    )
    store(plant, MATERIALS, *(dated(plant, text) for text in texts))
    used = USE + "{1},Press,Hot 12,10,gal\n{1},Press,Wipe,"
    assert "A cap may otherwise be exceeded" in said(plant, used + "12,qt")
    assert said(plant, used + "8,qt") == ""


def test_a_batch_or_a_thinners_share_is_asked_about_where_it_decides(plant):
    """Against 2 lb/gal: batch 2644 has 2.4, thinner of 2 in 10 gives 2.24, and 1.5 in 10 gives 1.88."""
    header = "date,line,material,quantity,unit,batch,added_to\n"
    texts = (
        "line,limit_lb_gal,effective\nPress,2,{5}\nRoller,2,{5}",
        "material,density_lb_gal,voc_wt_pct,water_vol_pct,batch\nHot 12,8,30,0,2644",
        daily(header, "Press,Hot 12,10.@,gal,2644,"),
        header
        + "\n".join(
            f"{{{days}}},Roller,Hot 12,{gal},gal,,\n{{{days}}},Roller,Toluene,{gal / 10},gal,,Hot 12"
            for days, gal in ((2, 10), (3, 11), (4, 1), (5, 12))
        ),
    )
    store(plant, MATERIALS, *(dated(plant, text) for text in texts))
    assert 'has figures for "2644"' in said(plant, header + "{1},Press,Hot 12,10,gal,2464,")
    assert "usually gives its batch" in said(plant, header + "{1},Press,Hot 12,10,gal,,")
    assert said(plant, header + "{1},Press,Hot 12,10,gal,2645,") == ""
    thinned = header + "{1},Roller,Hot 12,10,gal,,\n{1},Roller,Toluene,"
    assert "usually adds about 10 %" in said(plant, thinned + "0.2,gal,,Hot 12")
    assert said(plant, thinned + "0.15,gal,,Hot 12") == ""


def test_an_idle_day_with_a_chart_and_a_month_in_kilograms_are_asked_about(plant):
    texts = (
        "line,limit_lb_gal,control,effective\nKiln,2,thermal,{5}",
        "date,line,lowest_mean,unit\n{1},Kiln,700,C",
        STATED + "{70:%Y-%m},,VOC,400,S\n{105:%Y-%m},,VOC,440,S\n{140:%Y-%m},,VOC,420,S",
    )
    store(plant, *(dated(plant, text) for text in texts))
    assert "as if it ran" in said(plant, "date,line,idle_reason\n{1},Kiln,Holiday")
    assert said(plant, "date,line,idle_reason\n{2},Kiln,Holiday") == ""
    assert "If it is in kg" in said(plant, STATED + "{175:%Y-%m},,VOC,190,S")
    assert said(plant, STATED + "{175:%Y-%m},,VOC,300,S") == ""


def test_a_blank_that_counts_all_recovery_as_voc_is_asked_about_where_it_decides(works):
    """42 gal hold 220.5 lb, of which 94.5 must be recovered: 100 lb is enough, and 90 % of it is not."""
    used = USE + "{1},Bed,Solvent 88,42,gal"
    assert 'usually has 90 in "VOC, % by weight"' in said(works, used, RECOVERY + "{1},Bed,100,lb,")
    assert said(works, used, RECOVERY + "{1},Bed,110,lb,") == ""


def test_a_material_that_is_left_out_is_asked_about_where_it_decides(plant):
    """Thinner is about 8.3 gal in 47.3, which gives 0.8 + 7.2 × 0.175 = 2.06 lb/gal."""
    lines = "line,limit_lb_gal,effective\nTight,2,{5}\nLoose,3,{5}"
    used = [f"{line},{use},gal" for line in ("Tight", "Loose") for use in ("Hot 12,47.@", "Toluene,8.@")]
    store(plant, MATERIALS, dated(plant, lines), dated(plant, daily(USE, *used)))
    assert 'always logged "Toluene" beside it' in said(plant, USE + "{1},Tight,Hot 12,45,gal")
    assert said(plant, USE + "{1},Tight,Hot 12,45,gal\n{1},Tight,Toluene,0,gal") == ""
    assert said(plant, USE + "{1},Loose,Hot 12,45,gal") == ""
    # As thinner, 15 gal would give 3.2 lb/gal.
    assert "always logged" in said(plant, USE + "{1},Loose,Hot 12,45,gal\n{1},Loose,Wipe,15,gal")
    assert said(plant, USE + "{1},Loose,Hot 12,45,gal\n{1},Loose,Wipe,2,gal") == ""


def test_a_bypass_on_an_idle_day_is_asked_about(plant):
    idle = "date,line,idle_reason\n{1},Kiln,Holiday"
    store(plant, dated(plant, "line,limit_lb_gal,control,effective\nKiln,2,thermal,{5}"), dated(plant, idle))
    assert "did not run on" in said(plant, BYPASS + "Kiln,Fan,{1} 08:00,{1} 09:00")
    assert said(plant, BYPASS + "Kiln,Fan,{2} 08:00,{2} 09:00") == ""


def test_a_lines_first_shipment_is_read_back_if_it_is_most_of_the_month_or_a_year_old(works):
    """Oven used 52.5 lb of VOC this month."""
    assert "takes 40.0 lb of VOC off the 52.5" in said(works, WASTE + "{0},Oven,10,gal,M-9,8,50,C6")
    assert said(works, WASTE + "{0},Oven,10,lb,M-9,8,50,C6") == ""
    assert "the last entry for" in said(works, WASTE + "{365},Bed,20,lb,M-9,8,50,C6")


def test_a_unit_that_slipped_through_once_is_asked_about_again(works):
    """50 kg at 90 % are 99.2 lb, over the 94.5 lb that must be recovered."""
    store(works, dated(works, RECOVERY + "{0},Bed,20,kg,90"))
    used = USE + "{1},Bed,Solvent 88,42,gal"
    assert "usually logs it in lb. The verdict" in said(works, used, RECOVERY + "{1},Bed,50,kg,90")


def test_a_page_asks_before_a_void_clears_todays_exceedance_and_cap(works):
    (row,) = (one for one in Store(works).every(Usage) if one.line == "Roller" and one.date == works.today())
    with pytest.raises(Unconfirmed) as question:
        record(works, COMMAND_LINE, Change(void=[row.origin.number], reason="Wrong"), confirmed="")
    first, second = question.value.effects.messages
    assert 'clears the exceedance of "Roller"' in first and "No more than 40 lb of VOC" in second


def test_a_line_bears_on_no_period_that_was_certified_before_it_began(plant):
    today = plant.today()
    period = today - timedelta(60), today - timedelta(40)
    record(plant, COMMAND_LINE, Change(add=[Certification(*period, "A", "B", "C", "D", "E")]))
    store(plant, f"line,limit_lb_gal,effective\nLate,3,{today}\nEarly,3,{period[1]}", reason="Forgotten")

    def voiding(name):
        (line,) = (one for one in Store(plant).every(LineSettings) if one.line == name)
        return str(findings_of(plan_change(plant, Change(void=[line.origin.number]))))

    assert "is certified" not in voiding("Late")
    assert "is certified, and this changes 1 day in it" in voiding("Early")
