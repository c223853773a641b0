from django.urls import path

from compliance.entry.edit_views import opening_months
from reports.pages import audit, checks, lines, materials, overview, performance_tests, search, temperatures
from reports.pages.day import view as day
from reports.pages.totals import month_views, year_views
from reports.pages.totals import views as totals

urlpatterns = [
    path("", overview.show, name="overview"),
    path("day/", day.show, name="day"),
    path("lines/", lines.index, name="lines"),
    path("lines/line/", lines.show, name="line"),
    path("lines/test/", performance_tests.show, name="test"),
    path("lines/temperatures/", temperatures.show, name="temperatures"),
    path("materials/", materials.index, name="materials"),
    path("materials/material/", materials.show, name="material"),
    path("permit/checks/", checks.listing, name="checks"),
    path("permit/checks/check/", checks.show, name="check"),
    path("search/", search.show, name="search"),
    path("totals/", totals.index, name="totals"),
    path("totals/cap/", totals.cap_total, name="cap-total"),
    path("totals/pollutant/", totals.pollutant_total, name="pollutant-total"),
    path("totals/month/", month_views.month_total, name="month-total"),
    path("totals/year/", year_views.year_total, name="year-total"),
    path("totals/year/export/", year_views.year_export, name="year-export"),
    path("totals/opening-months/", opening_months, name="opening-months"),
    path("audit-trail/", audit.index, name="audit-trail"),
    path("audit-trail/<int:number>/", audit.show, name="audit-entry"),
]
