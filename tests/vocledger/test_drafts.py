"""The browser is told to drop a draft only when its form reached the page that stores it."""

from django.urls import reverse

RECEIVED = "draft_received_abc1"


def test_a_form_that_is_turned_away_keeps_its_draft_and_is_returned_to(client, client_for, staff):
    url = reverse("record-add", args=[staff.plant_id, "materials"])
    signed_out = client.post(url, {"draft": "abc1"}, headers={"Referer": f"http://testserver{url}"})
    assert signed_out.url == f"/accounts/login/?next={url}" and RECEIVED not in signed_out.cookies
    assert client.post(url, headers={"Referer": "http://example.com/"}).url == "/accounts/login/"
    forbidden = client_for(staff).post(
        reverse("record-add", args=[staff.plant_id, "lines"]), {"draft": "abc1"}
    )
    assert forbidden.status_code == 403 and RECEIVED not in forbidden.cookies
    assert RECEIVED in client_for(staff).post(url, {"draft": "abc1"}).cookies
