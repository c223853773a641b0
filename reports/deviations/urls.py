from django.urls import path

from reports.deviations import detail_views, list_views

urlpatterns = [
    path("deviations/", list_views.deviation_list, name="deviations"),
    path("deviations/event/", detail_views.deviation, name="deviation"),
]
