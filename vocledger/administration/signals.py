"""Tells the packages above this one when an account's old credentials must stop working."""

from datetime import date

from django.dispatch import Signal

from vocledger.accounts.models import Membership, Role, User

# Sent with `member`, `by` and `reason`, inside the transaction that changes the account.
credentials_ended = Signal()

_FEWEST_RIGHTS_FIRST = [Role.INSPECTOR.value, Role.STAFF.value, Role.MANAGER.value]


def announce_change(before: Membership, after: Membership, by: User | None) -> None:
    """Send `credentials_ended` if an account lost its access or gained rights, so that its tokens end."""
    if not (before.is_active and after.is_active):
        reason = "Its account's access ended"
    elif _gains_rights(before, after):
        reason = "Its account was given more rights"
    else:
        return
    credentials_ended.send(Membership, member=after, by=by, reason=reason)


def _gains_rights(before: Membership, after: Membership) -> bool:
    is_promoted = _FEWEST_RIGHTS_FIRST.index(after.role) > _FEWEST_RIGHTS_FIRST.index(before.role)
    ends = after.first_day or date.min, after.last_day or date.max
    return is_promoted or not all(map(before.covers, ends))
