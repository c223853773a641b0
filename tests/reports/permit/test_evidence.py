from datetime import timedelta

import pytest

from coatings.core.problems import Refused
from reports.permit import words
from tests.factories import rows, store
from tests.report_helpers import change
from tests.reports.permit.small_permit import fill, row_of
from vocledger.administration.plants import create_plant

pytestmark = pytest.mark.usefixtures("db")
ANSWERS = "condition,period_start,period_end,compliance,statement\n"
FOUND = "start,end,found_on,what_happened,condition\n"


@pytest.fixture(scope="module")
def permitted(module_db):
    return fill(create_plant("Test Plant"))


@pytest.mark.parametrize(
    ("files", "compliance", "figures"),
    [
        (
            ["condition,evidence,line\n3.10,records,Press"],
            "continuous",
            "365 days, 2 with use recorded, 363 idle.",
        ),
        (
            ["condition,evidence,line,effective\n3.10,records,Press,2025-12-01"],
            "",
            "nothing before 2025-12-01.",
        ),
        (
            ["condition,evidence,evidence_name\n3.10,cap,Unheard of"],
            "",
            "the plant has nothing of this name.",
        ),
        (
            [
                "name,line,measure,period,cap,cap_unit\nUse,Press,material,month,20,gal",
                "condition,evidence,evidence_name,line\n3.10,cap,Use,Press",
            ],
            "continuous",
            "12 periods, 12 within the cap.",
        ),
        (
            ["line,cap_tons\nLaminator,10", "condition,evidence,line\n3.10,cap,Laminator"],
            "",
            "with an incomplete total; nothing before 2025-03-03.",
        ),
        (
            [
                "task,first_due,repeats\nFee,2025-09-01,yearly",
                "task,due,done_on\nFee,2025-09-01,2025-09-01",
                "condition,evidence,evidence_name\n3.10,task,Fee",
            ],
            "continuous",
            "1 date due, 1 on time.",
        ),
        (
            [
                "task,first_due,repeats\nWalk,2025-12-01,monthly",
                "task,due,done_on\nWalk,2025-12-01,2025-12-01",
                "condition,evidence,evidence_name\n3.10,task,Walk",
            ],
            "",
            "nothing before 2025-12-01.",
        ),
        (
            [
                "report,period_start,period_end,submitted_on,sent_how,sent_to\n"
                "periodic,2025-01-01,2025-06-30,2025-08-29,mail,The agency",
                "condition,evidence,evidence_name\n3.10,report,periodic",
            ],
            "continuous",
            "1 submission due, 1 on time.",
        ),
        (["condition,evidence,evidence_name\n3.10,report,periodic"], "", "with no record of being sent."),
    ],
)
def test_what_each_sort_of_evidence_proves(permitted, files, compliance, figures):
    store(permitted, *files)
    row = row_of(permitted, "3.10")
    assert row.compliance == compliance
    assert words.evidence_of(row)[0].endswith(figures)


@pytest.mark.parametrize(
    ("readings", "test", "expected"),
    [("760", "760", "continuous"), ("600", "760", "intermittent"), ("760", "", "")],
)
def test_an_oxidizers_days_are_proven_only_against_a_tested_temperature(permitted, readings, test, expected):
    store(
        permitted,
        "line,limit_lb_gal,control,effective,end\nOven,2.1,thermal,2025-01-01,2025-01-01",
        f"date,line,capture_pct,destruction_pct,test_temp_c\n2024-12-01,Oven,95,98,{test}",
        "date,line,material,quantity,unit\n2025-01-01,Oven,Hot 12,10,gal",
        f"date,line,lowest_mean,unit\n2025-01-01,Oven,{readings},C",
        "condition,evidence\n3.10,temperature",
    )
    assert row_of(permitted, "3.10").compliance == expected


def test_nobody_answers_for_a_year_that_is_not_over(permitted):
    with pytest.raises(Refused, match="Answer for them after that"):
        change(permitted, add=rows(f"{ANSWERS}3.10,2025-01-01,{permitted.today()},continuous,Hope"))


@pytest.mark.parametrize(
    ("evidence", "link", "expected"),
    [
        ("check,frequency,effective\nLids,month,2026-01-01", "check,Lids,,", ""),
        ("name,cap_tons,effective\nAll,10,2026-01-01", "cap,All,,", ""),
        ("task,first_due,repeats\nWalk,2026-01-05,monthly", "task,Walk,,", ""),
        ("line,limit_lb_gal\nNew,2.1", "limit,,New,", ""),
        ("line,limit_lb_gal,effective,end\nNew,2.1,2026-01-01,2026-01-01", "limit,,New,", ""),
        ("check,frequency,effective\nLids,month,2026-01-01", "check,Lids,,2026-01-01", "continuous"),
        ("check,frequency,effective,end\nLids,year,2024-01-01,2024-12-31", "check,Lids,,", "continuous"),
    ],
)
def test_evidence_linked_for_a_year_before_its_records_leaves_it_to_a_person(
    permitted, evidence, link, expected
):
    store(permitted, evidence, f"condition,evidence,evidence_name,line,effective\n3.2,{link}")
    row = row_of(permitted, "3.2")
    assert row.compliance == expected
    assert ("begin after these days" in " ".join(words.evidence_of(row))) == (not expected)


@pytest.mark.parametrize(
    ("valid_until", "compliance", "figures"),
    [
        ("2025-01-02", "continuous", "2 operating days, 2 with a valid test in force."),
        ("2025-01-01", "", "1 with a valid test in force. Undetermined: 1 day with no valid test."),
    ],
)
def test_a_performance_test_proves_only_the_days_that_it_held(permitted, valid_until, compliance, figures):
    store(
        permitted,
        "line,limit_lb_gal,control,effective,end\nOven,2.1,thermal,2025-01-01,2025-01-02",
        f"date,line,capture_pct,destruction_pct,valid_until\n2024-12-01,Oven,95,98,{valid_until}",
        "date,line,material,quantity,unit\n2025-01-01,Oven,Hot 12,10,gal\n2025-01-02,Oven,Hot 12,10,gal",
        "condition,evidence,line\n3.10,test,Oven",
    )
    row = row_of(permitted, "3.10")
    assert row.compliance == compliance
    assert words.evidence_of(row)[0].endswith(figures)


@pytest.mark.parametrize(
    ("sent_on", "compliance", "figures", "deviations"),
    [
        ("2025-06-09", "continuous", "1 submission due, 1 on time.", []),
        ("2025-06-10", "intermittent", "1 submission due, 0 on time, 1 late.", ["late_notice"]),
        ("", "", "1 submission with no record of being sent.", ["late_notice"]),
    ],
)
def test_prompt_notices_prove_a_condition_only_if_sent_in_time(
    permitted, sent_on, compliance, figures, deviations
):
    sent = f"date,deviation_kind,sent_on,sent_how,sent_to\n2025-06-02,plant_found,{sent_on},mail,The agency"
    store(
        permitted,
        "deviation_kind,within_days,effective\nplant_found,7,2025-01-01",
        "start,end,found_on,what_happened\n2025-06-02 08:00,2025-06-02 09:00,2025-06-02,A drum was open",
        "condition,evidence,evidence_name\n3.10,report,notices",
        *([sent] if sent_on else []),
    )
    row = row_of(permitted, "3.10")
    assert (row.compliance, [one.kind for one in row.deviations.values()]) == (compliance, deviations)
    assert words.evidence_of(row)[0].endswith(figures)


@pytest.mark.parametrize("compliance", ["continuous", "not_applicable"])
def test_an_answer_against_a_deviation_is_refused_typed_imported_or_corrected(permitted, compliance):
    text, refusal = f"{ANSWERS}3.1,2025-01-01,2025-12-31,{compliance},Hope", "has a deviation.*Laminator"
    with pytest.raises(Refused, match=refusal):
        change(permitted, add=rows(text))
    with pytest.raises(Refused, match=f"row 2, column compliance: This condition {refusal}"):
        store(permitted, text.replace("3.1,", "3.10,"), "condition,evidence,line\n3.10,limit,Laminator")
    (number,) = change(permitted, add=rows(text.replace(compliance, "intermittent"))).entry.record_numbers
    with pytest.raises(Refused, match=refusal):
        change(permitted, correct={number: rows(text)[0]}, reason="On second thoughts")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"{FOUND}{{day}} 08:00,{{day}} 09:00,{{day}},Open drum,", "names no permit condition"),
        (f"{FOUND}{{day}} 08:00,{{day}} 09:00,{{day}},Open drum,3.10", ""),
        (f"{FOUND}{{ago}} 08:00,{{day}} 09:00,{{ago}},Open drum,3.10", "Check the end's year"),
        ("check,frequency,effective\nLids,month,{ago}", "mark that import as history"),
        ("check,frequency,effective\nLids,month,{day}", ""),
        ("date,check,reading\n{day},Gauge,250", "Check its unit"),
        ("date,check,reading\n{day},Gauge,2.5", ""),
        ("date,check,reading\n{day},Gauge,0", ""),
    ],
)
def test_a_slip_in_a_typed_deviation_check_or_reading_is_asked_about(permitted, text, warning):
    day = permitted.today() - timedelta(1)
    store(permitted, f"check,frequency,effective,reading_unit,lowest,highest\nGauge,year,{day},in,0.5,2")
    typed = rows(text.format(day=day, ago=day - timedelta(120)))
    said = [one.message for one in change(permitted, add=typed).warnings]
    assert [warning in one for one in said] == [True] * bool(warning)
