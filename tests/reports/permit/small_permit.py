"""A small permit over the laminating plant, whose one line ran from 3 to 12 March 2025."""

from datetime import date

from compliance.deviations.report_basis import basis_of
from reports.permit.content import AnnualReport
from tests.factories import store
from tests.report_helpers import explain_all, laminate

YEAR = date(2025, 1, 1), date(2025, 12, 31)
# The press ran clean all year, and was idle on every other day.
FILES = (
    """line,limit_lb_gal,effective,end
    Press,2.1,2025-01-01,2025-12-31""",
    """date,line,material,quantity,unit
    2025-01-01,Press,Hot 12,10,gal
    2025-01-02,Press,Hot 12,10,gal""",
    """date,through,line,idle_reason
    2025-01-03,2025-12-31,Press,No orders""",
    """condition,condition_text,compliance_method
    3.1,The laminator keeps to 2.1 lb/gal.,
    3.2,The press keeps to 2.1 lb/gal.,Daily sums
    3.10,Containers are kept closed.,""",
    """condition,evidence,line
    3.1,limit,Laminator
    3.2,limit,Press""",
)


def fill(plant):
    laminate(plant)
    store(plant, *(text.replace("\n    ", "\n") for text in FILES))
    explain_all(plant)
    return plant


def row_of(plant, number):
    with basis_of(plant) as basis:
        return next(one for one in AnnualReport(basis, *YEAR).rows if one.number == number)
