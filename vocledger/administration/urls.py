from django.urls import path

from vocledger.administration.views import accounts, dates, invitations, plants

# These two lists go at the root, and under plants/<id>/.
urlpatterns = [
    path("setup/", plants.set_up, name="setup"),
    path("plants/add/", plants.add, name="add-plant"),
    path("invitations/<token>/", invitations.accept, name="invitation"),
    path("invitations/<token>/join/", invitations.join, name="join-plant"),
]

plant_patterns = [
    path("settings/", plants.show, name="plant-settings"),
    path("settings/correct/", plants.correct, name="correct-plant"),
    path("settings/close/", plants.set_closed, {"closed": True}, name="close-plant"),
    path("settings/reopen/", plants.set_closed, {"closed": False}, name="reopen-plant"),
    path("settings/date/", dates.confirm, name="confirm-date"),
    path("accounts/", accounts.index, name="accounts"),
    path("accounts/add/", accounts.add, name="add-account"),
    path("accounts/activity/", accounts.activity, name="activity"),
    path("accounts/<int:member_id>/", accounts.show, name="account"),
    path("accounts/<int:member_id>/correct/", accounts.correct, name="correct-account"),
    path("accounts/<int:member_id>/revoke/", accounts.set_revoked, {"revoked": True}, name="revoke-account"),
    path(
        "accounts/<int:member_id>/restore/", accounts.set_revoked, {"revoked": False}, name="restore-account"
    ),
    path("accounts/<int:member_id>/reset/", accounts.reset, name="reset-account"),
    path("accounts/invite/inspector/", invitations.invite_inspector, name="invite-inspector"),
    path("accounts/invite/colleague/", invitations.invite_colleague, name="invite-colleague"),
    path(
        "accounts/invitations/<int:invitation_id>/withdraw/", invitations.withdraw, name="withdraw-invitation"
    ),
]
