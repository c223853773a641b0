"""The lists of a plant's accounts, invitations, sign-ins and exports."""

from django_tables2 import Column

from vocledger.accounts.models import Membership
from vocledger.administration.models import Invitation
from vocledger.lists import ListTable


class _TermsTable(ListTable):
    def value_days(self, record: Membership | Invitation) -> str:
        return f"{record.first_day or 'The start'} to {record.last_day or 'today'}"


class AccountTable(_TermsTable):
    title, find_in = "Accounts", ("user__username", "user__full_name", "role")

    person = Column("Person", "user__username")
    role = Column("Role")
    days = Column("Days they see", "first_day", empty_values=())
    state = Column("Access", "revoked")
    last_login = Column("Last sign-in", "user__last_login")

    def value_state(self, record: Membership) -> str:
        return "Revoked" if record.revoked else "Expired" if record.expired else "Active"


class InvitationTable(_TermsTable):
    title, find_in = "Invitations not yet used", ("invitee", "role")

    invitee = Column("For")
    role = Column("Role")
    days = Column("Days they see", "first_day", empty_values=())
    expires_at = Column("Expires")
    action = Column("Action", orderable=False, exclude_from_export=True)


class AccountChangeTable(ListTable):
    title, find_in = "History", ("who", "what", "reason")
    can_export = False  # The audit trail has these entries, and exports them.

    at = Column("When")
    who = Column("Who")
    what = Column("What")
    reason = Column("Why")


class ActivityTable(ListTable):
    title, find_in = "Sign-ins and exports", ("membership__user__username", "what")
    when_empty = "Nothing yet. Inspectors' sign-ins and exports will be listed here."

    at = Column("When")
    who = Column("Who", "membership__user__username")
    role = Column("Role")
    what = Column("What")
