from django.urls import path

from reports.prompt_notices import views

urlpatterns = [
    path("permit/notices/", views.notice_list, name="notices"),
    path("deviations/notice/", views.notice, name="notice"),
]
