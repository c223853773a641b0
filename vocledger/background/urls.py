from django.urls import path

from vocledger.background import views

urlpatterns = [
    path("jobs/", views.index, name="jobs"),
    path("jobs/<int:job_id>/", views.show, name="job"),
    path("jobs/<int:job_id>/progress/", views.progress, name="job-progress"),
    path("jobs/<int:job_id>/download/", views.download, name="job-download"),
]
