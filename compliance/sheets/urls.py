from django.urls import path

from compliance.sheets import views

_SHEET = "materials/sheets/<int:sheet_id>/"

urlpatterns = [
    path("materials/sheets/", views.index, name="data-sheets"),
    path(_SHEET, views.proposal, name="data-sheet-proposal"),
    path(f"{_SHEET}discard/", views.discard, name="data-sheet-discard"),
    path(f"{_SHEET}file/", views.download, name="data-sheet-file"),
    path(f"{_SHEET}pages/<int:page_number>/", views.page, name="data-sheet-page"),
    path(f"{_SHEET}pages/<int:page_number>/picture/", views.picture, name="data-sheet-picture"),
]
