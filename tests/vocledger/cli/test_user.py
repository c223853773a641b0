import io

import pytest

from vocledger.accounts.models import Membership, User
from vocledger.administration import verify
from vocledger.cli import main


@pytest.fixture
def user(db, capsys, monkeypatch):
    def run(*words, typed=None):
        if typed is not None:
            monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(typed)))
        status = main(["user", *words, *(["--password-stdin"] if typed is not None else [])])
        return status, "".join(capsys.readouterr())

    return run


def test_first_use_makes_a_plant_and_the_account(user):
    assert user("add", "pat", "--role", "manager", typed="\ufeffgrüne Äpfel 42\r\n".encode())[0] == 0
    member = Membership.objects.get(role="manager")
    assert member.user.check_password("grüne Äpfel 42") and not member.user.password_is_temporary
    assert not list(verify.findings(member.plant))


def test_without_a_password_a_temporary_one_is_printed(user):
    printed = user("add", "pat", "--role", "staff")[1].split()[-1]
    assert User.objects.get(password_is_temporary=True).check_password(printed)


@pytest.mark.parametrize(
    ("words", "typed", "told"),
    [
        (["STAFF"], b"a fine long phrase", "already"),
        (["pat"], b"", "too short"),
        (["pat"], b"\xff\xfe", "UTF-8"),
        ([" "], None, "blank"),
        (["pat", "--email", "nowhere"], None, "valid email"),
        (["pat", "--plant", "Test Plnt"], None, "Test Plant"),
    ],
)
def test_a_refusal_says_why_and_stores_nothing(user, staff, words, typed, told):
    status, output = user("add", *words, "--role", "manager", typed=typed)
    assert status == 2 and told in output
    assert list(Membership.objects.values_list("user__username", "role")) == [("staff", "staff")]
    assert User.objects.count() == 1


def test_an_account_gets_a_role_at_a_second_plant(user, plant, outsider, password):
    assert user("add", "outsider", "--role", "staff", "--plant", "test plant")[0] == 0
    assert plant.memberships.get(role="staff").user.check_password(password)


def test_plants_whose_names_differ_only_in_spacing_are_told_apart_by_the_exact_name(user, make_plant):
    make_plant("Mill Road")
    make_plant("Millroad")
    assert "several plants" in user("add", "pat", "--role", "staff", "--plant", "mill road")[1]
    assert user("add", "pat", "--role", "staff", "--plant", "Millroad")[0] == 0
    assert Membership.objects.get().plant.name == "Millroad"


def test_reset_lets_a_paused_manager_back_in(user, manager, client):
    for _ in range(5):
        client.post("/accounts/login/", {"username": "manager", "password": "forgotten"})
    assert user("reset", "manager", typed=b"a fine long phrase\n")[0] == 0
    assert (
        client.post("/accounts/login/", {"username": "manager", "password": "a fine long phrase"}).url == "/"
    )
    assert user("reset", "nobody")[0] == 2


def test_an_inspector_is_added_with_a_warning(user):
    status, output = user("add", "agency", "--role", "inspector")
    assert status == 0 and "sees every day" in output
