"""Who signed in as an inspector, and who took what away."""

from vocledger.accounts.models import Membership, Role, User
from vocledger.administration.models import Activity

_LONGEST = 500


def log(access: Membership, what: str) -> None:
    """`what` is a short phrase, such as "Exported the daily report, 2025-01-01 to 2025-06-30, as PDF"."""
    Activity.objects.create(membership=access, role=access.role, what=what.replace("\0", "")[:_LONGEST])


def log_sign_in(user: User, **_: object) -> None:
    for access in user.memberships.active().filter(role=Role.INSPECTOR):
        log(access, "Signed in")
