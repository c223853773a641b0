from django.urls import path

from vocledger.accounts import code_views, views
from vocledger.accounts.access import public

urlpatterns = [
    path("", views.home, name="home"),
    path("accounts/login/", public(views.SignIn.as_view()), name="login"),
    path("accounts/logout/", public(views.SignOut.as_view()), name="logout"),
    path("accounts/profile/", views.profile, name="profile"),
    path("accounts/password/", views.change_password, name="change-password"),
    path("accounts/reset/<uidb64>/<token>/", public(views.ResetPassword.as_view()), name="reset-password"),
    path("accounts/code/", code_views.give_code, name="two-factor-code"),
    path("accounts/two-factor/on/", code_views.turn_on, name="two-factor-on"),
    path("accounts/two-factor/off/", code_views.turn_off, name="two-factor-off"),
]
