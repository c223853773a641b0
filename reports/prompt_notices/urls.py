from django.urls import path

from reports.prompt_notices import views

urlpatterns = [
    path("deviations/notices/", views.notice_list, name="notices"),
    path("deviations/notice/", views.notice, name="notice"),
]
