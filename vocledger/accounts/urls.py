from django.contrib.auth import views as auth
from django.urls import path

from vocledger.accounts import views
from vocledger.accounts.access import public

urlpatterns = [
    path("", views.home, name="home"),
    path("accounts/login/", public(auth.LoginView.as_view()), name="login"),
    path("accounts/logout/", public(auth.LogoutView.as_view()), name="logout"),
]
