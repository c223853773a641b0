from django.urls import path

from reports.pages import audit, lines, materials, overview, performance_tests, search, temperatures
from reports.pages.day import view as day

urlpatterns = [
    path("", overview.show, name="overview"),
    path("day/", day.show, name="day"),
    path("lines/", lines.index, name="lines"),
    path("lines/line/", lines.show, name="line"),
    path("lines/test/", performance_tests.show, name="test"),
    path("lines/temperatures/", temperatures.show, name="temperatures"),
    path("materials/", materials.index, name="materials"),
    path("materials/material/", materials.show, name="material"),
    path("search/", search.show, name="search"),
    path("audit-trail/", audit.index, name="audit-trail"),
    path("audit-trail/<int:number>/", audit.show, name="audit-entry"),
]
