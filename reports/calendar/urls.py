from django.urls import path

from reports.calendar import views

urlpatterns = [
    path("permit/calendar/", views.show, name="calendar"),
    path("permit/calendar.ics", views.export, name="calendar-export"),
]
