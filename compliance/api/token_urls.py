from django.urls import path

from compliance.api import token_views

urlpatterns = [
    path("api-tokens/", token_views.token_list, name="api-tokens"),
    path("api-tokens/<int:token_id>/revoke/", token_views.revoke, name="revoke-api-token"),
]
