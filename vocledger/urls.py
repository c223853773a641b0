"""Every route. Those about one plant are under plants/<id>/, where the access check finds the plant."""

from django.urls import include, path

from compliance.entry.offline.views import service_worker
from reports.plants import list_views as plants
from vocledger import health
from vocledger.administration import urls as administration
from vocledger.mail import urls as mail

_plant = [
    path("", include(administration.plant_patterns)),
    path("", include(mail.plant_patterns)),
    path("", include("vocledger.background.urls")),
    path("", include("compliance.entry.urls")),
    path("", include("compliance.uploads.urls")),
    path("", include("compliance.sheets.urls")),
    path("", include("compliance.planning.urls")),
    path("", include("compliance.api.token_urls")),
    path("", include("reports.pages.urls")),
    path("", include("reports.deviations.urls")),
    path("", include("reports.prompt_notices.urls")),
    path("", include("reports.periodic.urls")),
    path("", include("reports.calendar.urls")),
    path("", include("reports.permit.urls")),
    path("", include("reports.standard.urls")),
    path("", include("reports.inspection.urls")),
]

urlpatterns = [
    path("", include("vocledger.accounts.urls")),
    path("", include(administration)),
    path("", include(mail)),
    path("plants/", plants.show, name="plants"),
    path("plants/<int:plant_id>/", include(_plant)),
    path("service-worker.js", service_worker, name="service-worker"),
    path("api/v1/", include("reports.api")),
    path("healthz", health.health, name="healthz"),
    path("readyz", health.readiness, name="readyz"),
]

handler400 = "vocledger.errors.bad_request"
handler500 = "vocledger.errors.server_error"
