import pytest

from coatings.core.problems import Refused
from reports.permit import words
from tests.factories import rows, store
from tests.report_helpers import change
from tests.reports.permit.small_permit import fill, row_of
from vocledger.administration.plants import create_plant

pytestmark = pytest.mark.usefixtures("db")
ANSWERS = "condition,period_start,period_end,compliance,statement\n"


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
