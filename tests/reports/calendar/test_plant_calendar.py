"""What is on the calendar, who is reminded of it, and what proves it done."""

from datetime import UTC, date, datetime, timedelta

import icalendar
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coatings.core.problems import Refused
from coatings.records.tasks import Completion
from compliance.deviations.report_basis import Basis
from compliance.repository import Store
from reports import tasks
from reports.calendar.plant_calendar import PlantCalendar
from reports.periodic.certification import Signature, certify
from reports.todo.collect import things_to_do
from tests.factories import MATERIALS, store
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.mail import outbox

NOW = datetime(2025, 7, 10, 16, tzinfo=UTC)
TASKS = "task,first_due,repeats,owner,remind_days\n"
DONE = "task,due,done_on\n"


@pytest.fixture(autouse=True)
def _in_july(monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: NOW)


@pytest.fixture
def works(plant):
    store(
        plant,
        MATERIALS,
        "line,limit_lb_gal,control,hours,effective\nOven,2.1,thermal,06:00-09:00,2025-06-01",
        "date,line,idle_reason,through\n2025-06-01,Oven,Shut,2025-07-10",
        "date,line,capture_pct,destruction_pct,test_temp_c,valid_until\n2025-03-01,Oven,90,98,760,2026-03-01",
        "date,line,sensor,reading,reference,unit,next_due\n2025-01-02,Oven,firebox,800,800,C,2025-06-02"
        "\n2025-06-04,Oven,firebox,800,800,C,2025-08-20",
        "line,start,end,cause\nOven,2025-07-08 06:00,2025-07-08 12:00,Flame out",
        "permit_issued,permit_expires,certification_due\n2021-09-01,2026-08-31,01-31",
        "condition,condition_text\n1,Keep records.",
        TASKS + "Pay the fee,2025-09-01,yearly,,14",
    )
    return plant


def calendar(plant):
    return PlantCalendar(Basis.stored(plant))


def reminded(plant, word):
    return [(todo.urgency, todo.text) for todo in things_to_do(plant) if word in todo.text]


def test_every_sort_of_date_is_on_it(works):
    assert [(one.duty, str(one.due)) for one in calendar(works).to_do(date(2026, 9, 1))] == [
        ("notice", "2025-07-15"),
        ("calibration", "2025-08-20"),
        ("report", "2025-08-29"),
        ("task", "2025-09-01"),
        ("annual", "2026-01-31"),
        ("renewal", "2026-02-28"),
        ("report", "2026-02-28"),
        ("test", "2026-03-01"),
        ("report", "2026-08-29"),
        ("task", "2026-09-01"),
        ("task", "2027-09-01"),
    ]
    [done] = calendar(works).done()
    assert (done.due, done.done_on, done.mark(NOW.date()).words) == (
        date(2025, 6, 2), date(2025, 6, 4), "Done late",
    )  # fmt: skip


def test_a_lines_owner_comes_before_the_plants_and_sets_the_reminder(works):
    assert not reminded(works, "due for calibration")
    store(works, "duty,owner,line,remind_days\ncalibration,Office,,\ncalibration,Fitter,Oven,41")
    assert reminded(works, "due for calibration") == [
        ("soon", "Oven: the firebox sensor is due for calibration on 2025-08-20. Owner: Fitter.")
    ]


def test_a_report_is_done_when_it_is_sent_and_the_renewal_when_it_is_marked(works):
    certify(works, COMMAND_LINE, date(2025, 1, 1), date(2025, 6, 30), Signature("Nobody", "Made up"))
    assert [urgency for urgency, _text in reminded(works, "certified, and not recorded as sent")] == ["later"]
    store(
        works,
        "report,period_start,period_end,submitted_on,sent_how,sent_to\n"
        "periodic,2025-01-01,2025-06-30,2025-07-09,mail,The agency",
        "duty,due,done_on\nrenewal,2026-02-28,2025-07-01",
    )
    assert not reminded(works, "January to June")
    done = {one.duty: str(one.done_on) for one in calendar(works).done()}
    assert (done["report"], done["renewal"]) == ("2025-07-09", "2025-07-01")
    assert "renewal" not in [one.duty for one in calendar(works).current]


def test_a_tasks_overdue_dates_are_one_thing_to_do_until_each_is_done(plant):
    store(plant, TASKS + "Sweep,2025-04-30,month_end,,14", DONE + "Sweep,2025-05-31,2025-05-31")
    assert reminded(plant, "Sweep") == [
        ("now", "Sweep: this was due on 2025-04-30. Overdue too: 1 later date.")
    ]


def test_an_owner_is_mailed_first_and_managers_when_it_is_due(plant, manager, staff, settings, mailoutbox):
    settings.MAIL_ENABLED = True
    store(
        plant,
        TASKS + "Soon,2025-07-12,once,STAFF,2\nFar,2025-07-13,once,staff,2\nToday,2025-07-10,once,staff,0",
    )
    store(plant, TASKS + "Anyone,2025-07-12,once,No account,2")
    for _ in range(2):
        tasks.sweep()
        outbox.send_due()
    words = ("Soon", "Far", "Today", "Anyone")
    assert sorted((mail.to[0], [word for word in words if word in mail.body]) for mail in mailoutbox) == [
        ("manager@example.com", ["Today", "Anyone"]),
        ("staff@example.com", ["Soon", "Today", "Anyone"]),
    ]


def test_staff_mark_a_task_as_done_with_its_proof_once(plant, staff, client_for):
    store(plant, TASKS + "Pay the fee,2025-07-12,once,,14")
    client, [one] = client_for(staff), calendar(plant).current
    form = {"task": "Pay the fee", "duty": "task", "due": "2025-07-12", "done_on": "2025-07-10"}
    answer = client.post(one.url, form | {"attachment": SimpleUploadedFile("receipt.pdf", b"%PDF-1.4 paid")})
    assert answer.url == reverse("calendar", args=[plant.pk])
    assert "is already there" in client.post(one.url, form).text
    [stored] = Store(plant).live(Completion)
    assert stored.attachment
    assert not calendar(plant).current
    assert reverse("record", args=[plant.pk, stored.number]) in client.get(f"{answer.url}?show=done").text


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Swep,2025-05-31,2025-05-31", 'Nearest: "Sweep"'),
        ("Sweep,2025-05-30,2025-05-30", "It is due on 2025-04-30 and 2025-05-31."),
        ("Sweep,2025-05-31,2024-05-31", "done 365 days before it was due"),
        ("Sweep,2025-05-31,2025-04-30", "done 31 days before it was due"),
    ],
)
def test_a_completion_that_looks_mistyped_is_warned_of(plant, row, words):
    store(plant, TASKS + "Sweep,2025-04-30,month_end,,14")
    assert [words in one.message for one in store(plant, DONE + row).warnings] == [True]


def test_nothing_is_done_in_the_future(plant):
    with pytest.raises(Refused, match="is in the future"):
        store(plant, TASKS + "Sweep,2025-07-31,once,,14", DONE + "Sweep,2025-07-31,2025-07-11")


def test_the_icalendar_file_keeps_text_as_text_and_each_events_identity(plant, staff, inspector, client_for):
    note = "Café; a, b\nEND:VEVENT"
    store(plant, f'task,first_due,repeats,remind_days,note\nFee,2025-08-31,semiannual,10,"{note}"')
    url = reverse("calendar-export", args=[plant.pk])

    def events():
        content = client_for(staff).get(url).content
        assert content.count(b"\r\nEND:VEVENT") == 5
        return icalendar.Calendar.from_ical(content).events

    before = events()
    assert [str(one.start) for one in before] == [
        "2025-08-31", "2026-02-28", "2026-08-31", "2027-02-28", "2027-08-31",
    ]  # fmt: skip
    assert note in str(before[0]["description"])
    assert timedelta(-10) == before[0].subcomponents[0].TRIGGER
    store(plant, DONE + "Fee,2025-08-31,2025-07-10")
    after = events()
    assert [one["uid"] for one in after] == [one["uid"] for one in before]
    assert (str(after[0]["summary"]), after[0].subcomponents) == ("Done: Fee (Test Plant)", [])
    assert client_for(inspector).get(url).status_code == 403
