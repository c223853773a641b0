from django.urls import path

from compliance.entry.permit.links import link_evidence
from compliance.entry.permit.paste import paste_conditions
from reports.permit import answers, views, year_views

urlpatterns = [
    path("permit/", views.index, name="permit"),
    path("permit/paste/", paste_conditions, name="paste-conditions"),
    path("permit/condition/", views.show_condition, name="condition"),
    path("permit/condition/evidence/", link_evidence, name="link-evidence"),
    path("permit/certifications/", year_views.index, name="annual-certifications"),
    path("permit/certifications/year/", year_views.show, name="annual-certification"),
    path("permit/certifications/year/answers/", answers.answer_conditions, name="answer-conditions"),
    path("permit/certifications/year/certify/", year_views.certify, name="certify-year"),
]
