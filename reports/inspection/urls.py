from django.urls import path

from reports.inspection import views

urlpatterns = [
    path("inspection/", views.inspection, name="inspection"),
    path("inspection/ledger/", views.ledger, name="ledger-check"),
    path("inspection/package/", views.package, name="package"),
]
