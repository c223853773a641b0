"""Logs inspectors' sign-ins and everyone's exports."""

from django.utils import timezone

from vocledger.accounts.models import Membership, Role, User
from vocledger.administration.models import Activity
from vocledger.ledger import clock

_LONGEST = 500


def log(access: Membership, what: str) -> None:
    """Add a line to the activity log, such as "Exported the daily report, 2025-01-01 to 2025-06-30"."""
    what, at = what.replace("\0", "")[:_LONGEST], timezone.now()
    if doubt := clock.doubt(access.plant):
        note = f" (time unknown: the clock, which was in doubt, said {doubt.now:%Y-%m-%d %H:%M})"
        what, at = what[: _LONGEST - len(note)] + note, doubt.last_entry
    Activity.objects.create(membership=access, role=access.role, what=what, at=at)


def log_sign_in(user: User, **_: object) -> None:
    for access in user.memberships.active().filter(role=Role.INSPECTOR):
        log(access, "Signed in")
