from django.urls import path

from compliance.entry import attachments, detail_views, edit_views, kind_catalog, list_views, supplier_request
from compliance.entry.approvals import views as approvals
from compliance.entry.copy_views import copy_from_plant
from compliance.entry.log.views import daily_log
from compliance.entry.offline import views as offline
from compliance.entry.week import views as week

urlpatterns = [
    path("log/", daily_log, name="daily-log"),
    path("log/blank/", offline.blank_log, name="blank-log"),
    path("log/blanks/", offline.blank_logs, name="blank-logs"),
    path("log/week/", week.grid, name="week"),
    path("log/week/sheet/", week.sheet, name="week-sheet"),
    path("log/codes/", week.codes, name="log-codes"),
    path("records/", kind_catalog.index, name="records"),
    path("records/<int:number>/", detail_views.show, name="record"),
    path("records/<int:number>/correct/", edit_views.correct, name="record-correct"),
    path("records/<int:number>/void/", edit_views.void, name="record-void"),
    path("records/<slug:kind>/", list_views.listing, name="record-list"),
    path("records/<slug:kind>/add/", edit_views.add, name="record-add"),
    path("materials/approvals/", approvals.listing, name="approvals"),
    path("materials/approvals/<int:number>/", approvals.decide, name="approval"),
    path("materials/copy/", copy_from_plant, name="copy-from-plant"),
    path("materials/request/", supplier_request.show, name="supplier-request"),
    path("attachments/<slug:sha256>/", attachments.download, name="attachment"),
]
