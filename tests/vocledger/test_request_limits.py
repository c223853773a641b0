"""A request that is too large is told which limit it passed."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse


@pytest.mark.parametrize(
    ("make", "status", "told"),
    [
        (
            lambda: {"chosen": [SimpleUploadedFile("a.csv", b"a") for _ in range(101)]},
            400,
            "at most 100 files",
        ),
        (lambda: {"pasted": "x" * 2_700_000}, 400, "at most 2.5 MB"),
        (lambda: {"pasted": "x" * 2_200_000}, 200, "At most 2 MB of cells"),
        (lambda: {"field": ["x"] * 10_001}, 400, "at most 10,000 fields"),
    ],
)
def test_the_refusal_names_the_limit(client_for, staff, make, status, told):
    answer = client_for(staff).post(reverse("uploads", args=[staff.plant_id]), {"token": "1", **make()})
    assert answer.status_code == status
    assert told in answer.text and "SITE_URL" not in answer.text
