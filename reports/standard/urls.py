from django.urls import path

from reports.standard import views

urlpatterns = [path("reports/<slug:kind>/", views.report, name="report")]
