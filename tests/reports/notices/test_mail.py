from datetime import timedelta

import pytest

from compliance.rules.monthly import month_of
from reports import tasks
from reports.periodic.certification import Signature, certify
from reports.todo.reports_due import items
from tests.factories import MATERIALS, store
from tests.report_helpers import explain_all
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.mail import outbox


@pytest.fixture(autouse=True)
def _with_mail(settings):
    settings.MAIL_ENABLED = True


def sweep():
    tasks.sweep()
    outbox.send_due()


def exceed(plant, *days, line="Press", gallons=1):
    """Solvent 88 on these days, the last of which is the line's last."""
    usage = "".join(f"\n{day},{line},Solvent 88,{gallons},gal" for day in days)
    lines = f"line,limit_lb_gal,end,limit_confirmed\n{line},2.1,{max(days)},yes"
    store(plant, MATERIALS, lines, "date,line,material,quantity,unit" + usage)


def texts(plant):
    return "\n".join(item.text for item in items(plant))


def test_an_exceedance_is_mailed_once_to_managers_and_staff(
    plant, manager, staff, inspector, mailoutbox, settings
):
    exceed(plant, plant.today() - timedelta(1))
    sweep()
    sweep()
    assert sorted(mail.to for mail in mailoutbox) == [["manager@example.com"], ["staff@example.com"]]
    assert "5.25\u00a0lb/gal against 2.1" in mailoutbox[0].body
    assert f"{settings.SITE_URL}/plants/{plant.pk}/deviations/event/?line=Press&kind=" in mailoutbox[0].body
    exceed(plant, plant.today(), line="Coater")
    sweep()
    assert [("Coater" in mail.body, "Press" in mail.body) for mail in mailoutbox[2:]] == [(True, False)] * 2


def test_years_of_history_send_one_mail(plant, manager, mailoutbox):
    exceed(plant, *(plant.today() - timedelta(back) for back in range(1, 730, 2)))
    sweep()
    sweep()
    (mail,) = mailoutbox
    assert "7 new exceedances" in mail.body
    assert len(items(plant)) <= 4


def test_with_no_mail_server_it_is_on_the_list_only(plant, manager, mailoutbox, settings):
    settings.MAIL_ENABLED = False
    exceed(plant, plant.today() - timedelta(1))
    sweep()
    assert not mailoutbox
    assert "Press was over its limit" in texts(plant)
    explain_all(plant)
    assert texts(plant) == ""


def test_the_sweep_leaves_the_sending_to_another_job(plant, manager, mailoutbox):
    exceed(plant, plant.today())
    tasks.sweep()
    assert not mailoutbox
    outbox.send_due()
    assert len(mailoutbox) == 1


def test_yesterday_not_entered_is_mailed(plant, staff, mailoutbox):
    store(plant, f"line,limit_lb_gal,effective\nPress,2.1,{plant.today() - timedelta(1)}")
    sweep()
    assert [("Press" in mail.body or "esterday" in mail.body) for mail in mailoutbox] == [True]


def test_a_report_is_asked_of_managers_until_it_is_certified(plant, manager, staff, mailoutbox):
    today = plant.today()
    last = month_of(today, -((today.month - 1) % 6)) - timedelta(1)
    exceed(plant, last)
    explain_all(plant)
    store(plant, "report_frequency,remind_days\nsemiannual,366")
    sweep()
    assert [(mail.to, f"to {last:%B %Y}" in mail.body) for mail in mailoutbox] == [
        (["manager@example.com"], True)
    ]
    certify(plant, COMMAND_LINE, last, last, Signature("The official", "Manager"))
    assert texts(plant) == ""


@pytest.mark.parametrize(
    ("cap", "words"),
    [("5.25", ""), ("3", "87.5\u00a0% of its cap"), ("2.625", "100.0\u00a0% of"), ("2.6", "over its cap")],
)
def test_a_cap_warns_as_it_nears(plant, cap, words):
    exceed(plant, plant.today(), gallons=1000)
    store(plant, f"cap_tons,line\n{cap},")
    found = [item.text for item in items(plant) if "cap" in item.text]
    assert [words in text for text in found] == [True] * bool(words)


def test_a_month_over_a_twelfth_of_the_cap_is_pointed_out(plant):
    exceed(plant, month_of(plant.today(), -1), gallons=1000)
    store(plant, "cap_tons,line\n31,")
    assert "more than a twelfth of its cap" in texts(plant)


@pytest.mark.parametrize(
    ("end", "is_noticed", "count"), [("12:00", False, 1), ("11:59", False, 0), ("12:00", True, 0)]
)
def test_a_long_malfunction_asks_for_its_notice(plant, end, is_noticed, count):
    day = plant.today() - timedelta(2)
    malfunction = (
        f"line,start,end,cause,notice_sent\nOven,{day} 08:00,{day} {end},Fan,{day if is_noticed else ''}"
    )
    store(plant, f"line,limit_lb_gal,control,effective\nOven,2.1,thermal,{day}", malfunction)
    assert [item.due for item in items(plant) if "written notice" in item.text] == [
        day + timedelta(7)
    ] * count
