from django.urls import path

from compliance.uploads import blank_files, history, source_rows, views

urlpatterns = [
    path("imports/", views.uploads, name="uploads"),
    path("imports/<int:number>/", history.import_detail, name="import-detail"),
    path("imports/rows/<int:number>/", source_rows.source_row, name="source-row"),
    path("imports/remembered/", views.remembered, name="upload-memory"),
    path("imports/templates/all.xlsx", blank_files.blank_workbook, name="blank-workbook"),
    path("imports/templates/<slug:kind>.csv", blank_files.blank_file, name="blank-file"),
    path("imports/uploads/<int:upload_id>/", views.upload_page, name="upload"),
    path("imports/uploads/<int:upload_id>/progress/", views.progress, name="upload-progress"),
    path("imports/uploads/<int:upload_id>/discard/", views.discard, name="upload-discard"),
]
