"""A small permit over the laminating plant, whose one line ran from 3 to 12 March 2025."""

from urllib.parse import urljoin

import pytest

from tests.factories import store
from tests.report_helpers import explain_all, laminate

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


@pytest.fixture
def permitted(plant):
    laminate(plant)
    store(plant, *(text.replace("\n    ", "\n") for text in FILES))
    explain_all(plant)
    return plant


@pytest.fixture
def visit(plant, client_for):
    def visit(member, path, form=None):
        client, url = client_for(member), urljoin(f"/plants/{plant.pk}/permit/", path)
        return client.get(url) if form is None else client.post(url, form)

    return visit
