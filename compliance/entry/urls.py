from django.urls import path

from compliance.entry import attachments, catalog, editing, listing, reading
from compliance.entry.log.views import daily_log

urlpatterns = [
    path("log/", daily_log, name="daily-log"),
    path("records/", catalog.index, name="records"),
    path("records/<int:number>/", reading.show, name="record"),
    path("records/<int:number>/correct/", editing.correct, name="record-correct"),
    path("records/<int:number>/void/", editing.void, name="record-void"),
    path("records/<slug:kind>/", listing.listing, name="record-list"),
    path("records/<slug:kind>/add/", editing.add, name="record-add"),
    path("attachments/<slug:sha256>/", attachments.download, name="attachment"),
]
