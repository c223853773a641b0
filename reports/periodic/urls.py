from django.urls import path

from reports.periodic import explaining, listing, viewing, views

urlpatterns = [
    path("deviations/", listing.deviation_list, name="deviations"),
    path("deviations/event/", explaining.deviation, name="deviation"),
    path("reports/", views.index, name="reports"),
    path("reports/periodic/", views.periodic_report, name="periodic-report"),
    path("reports/periodic/certify/", views.certify_report, name="certify-report"),
    path("reports/<slug:kind>/", viewing.report, name="report"),
]
