from django.urls import URLPattern, URLResolver, path

from compliance.api import routes
from vocledger.accounts.access import token_authenticated


def patterns() -> list[URLPattern | URLResolver]:
    """Return the API's URL patterns. Call it once, after every router has been added."""
    found, app, namespace = routes.api.urls
    # Ninja's own route for the root only answers 404.
    operations = [pattern for pattern in found if str(pattern.pattern)]
    return [
        path("", routes.docs, name="api-docs"),
        path("openapi.json", routes.description, name="api-description"),
        path("", (token_authenticated(operations), app, namespace)),
    ]
