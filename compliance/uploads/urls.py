from django.urls import path

from compliance.uploads import blanks, history, originals, views

urlpatterns = [
    path("imports/", views.uploads, name="uploads"),
    path("imports/<int:number>/", history.import_detail, name="import-detail"),
    path("imports/rows/<int:number>/", originals.source_row, name="source-row"),
    path("imports/remembered/", views.remembered, name="upload-memory"),
    path("imports/templates/all.xlsx", blanks.blank_workbook, name="blank-workbook"),
    path("imports/templates/<slug:kind>.csv", blanks.blank_file, name="blank-file"),
    path("imports/uploads/<int:upload_id>/", views.upload_page, name="upload"),
    path("imports/uploads/<int:upload_id>/progress/", views.progress, name="upload-progress"),
    path("imports/uploads/<int:upload_id>/discard/", views.discard, name="upload-discard"),
]
