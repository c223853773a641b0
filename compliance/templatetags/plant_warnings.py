"""`{% plant_warnings access %}`: the warnings at the top of every page of a plant."""

from typing import Any

from django import template

from compliance.results.failures import failure_warnings
from vocledger.accounts.models import Membership
from vocledger.ledger import clock

register = template.Library()


@register.inclusion_tag("parts/plant_warnings.html")
def plant_warnings(access: Membership) -> dict[str, Any]:
    return {"access": access, "doubt": clock.doubt(access.plant), "failures": failure_warnings(access.plant)}
