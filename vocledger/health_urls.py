from django.urls import path

from vocledger import health

urlpatterns = [
    path("healthz", health.health, name="healthz"),
    path("readyz", health.readiness, name="readyz"),
]
