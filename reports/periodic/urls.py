from django.urls import path

from reports.periodic import views

urlpatterns = [
    path("reports/", views.index, name="reports"),
    path("reports/periodic/", views.periodic_report, name="periodic-report"),
    path("reports/periodic/certify/", views.certify_report, name="certify-report"),
]
