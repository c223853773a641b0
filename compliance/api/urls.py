from django.urls import path

from compliance.api import routes
from vocledger.accounts.access import token_authenticated

_patterns, _app, _namespace = routes.api.urls
# Ninja's own route for the root only answers 404.
_operations = [pattern for pattern in _patterns if str(pattern.pattern)]

urlpatterns = [
    path("", routes.docs, name="api-docs"),
    path("openapi.json", routes.description, name="api-description"),
    path("", (token_authenticated(_operations), _app, _namespace)),
]
