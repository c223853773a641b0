import secrets

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from compliance.results import jobs
from compliance.uploads.models import Upload
from tests import factories


class Visit:
    """One person's way through an upload, sending what a browser would."""

    def __init__(self, client, plant):
        self.client, self.plant = client, plant

    def upload(self, *contents, **data):
        files = [
            SimpleUploadedFile(f"file{number}", content.encode() if isinstance(content, str) else content)
            for number, content in enumerate(contents, 1)
        ]
        data = {"token": secrets.token_urlsafe(), "chosen": files, **data}
        self.page = self.client.post(reverse("uploads", args=[self.plant.pk]), data, follow=True)
        return self

    @property
    def row(self):
        return Upload.objects.latest("pk")

    @property
    def url(self):
        return reverse("upload", args=[self.plant.pk, self.row.pk])

    @property
    def text(self):
        return self.page.content.decode()

    def fields(self):
        return {field.name: field.value() for field in self.page.context["mapping"] if field.value()}

    def answer(self, **answers):
        self.page = self.client.post(self.url, self.fields() | answers, follow=True)
        return self

    def confirm(self, **answers):
        self.answer(confirm="", **answers)
        jobs.catch_up(self.plant)
        return self


@pytest.fixture
def set_up(plant):
    factories.store(plant, "line,limit_lb_gal\nLaminator,2.1", factories.MATERIALS)


@pytest.fixture
def visit(plant, staff, client_for, set_up):
    return Visit(client_for(staff), plant)


@pytest.fixture
def visit_as(plant, client_for):
    return lambda member: Visit(client_for(member), plant)
