"""From making a token to using it on the API's reference page, which must work offline."""

from playwright.sync_api import expect


def test_a_token_is_made_tried_on_the_reference_page_and_revoked(
    page, sign_in, axe, staff, plant, live_server
):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    sign_in(staff)
    page.goto(f"/plants/{plant.pk}/api-tokens/")
    page.get_by_label("What will use it").fill("Mixing room scale")
    page.get_by_role("button", name="Make the token").click()
    token = page.get_by_label("Token", exact=True).input_value()
    axe()

    page.goto("/api/v1/")
    page.get_by_role("button", name="Authorize").first.click()
    page.locator(".modal-ux").get_by_role("textbox").fill(token)
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close").last.click()
    page.get_by_text("Send temperatures").click()
    account = page.locator("#operations-Read-account")
    account.get_by_role("button").first.click()
    account.get_by_role("button", name="Try it out").click()
    account.get_by_role("button", name="Execute").click()
    expect(account.locator(".live-responses-table")).to_contain_text('"Test Plant"')
    assert all(url.startswith((live_server.url, "data:", "blob:")) for url in asked)
    axe()

    page.goto(f"/plants/{plant.pk}/api-tokens/")
    axe()
    page.get_by_role("link", name="Revoke Mixing room scale").click()
    page.get_by_label("Reason").fill("The scale was sold")
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_role("cell", name="Revoked")).to_be_visible()
