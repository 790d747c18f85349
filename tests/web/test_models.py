"""Adding a language model, and who may seat it."""

import pytest
from django.contrib.auth.models import Permission
from django.core.management import CommandError, call_command

from games.models import LanguageModel, Match
from tests.support.http import Session
from tests.support.matches import OPEN, client_of, negotiation
from tests.support.model_server import error

pytestmark = pytest.mark.django_db
ADMIN = "/admin/games/languagemodel/"


def add(name="Local", url="http://localhost:11434/v1", *more):
    call_command("addmodel", name, "--base-url", url, "--model", "m", "--no-test", *more)


def test_addmodel_keeps_the_key_in_the_environment(monkeypatch):
    monkeypatch.setenv("MY_API_KEY", "sk-secret")
    add("Local", "http://gpu-box:8000/v1", "--key-env", "MY_API_KEY")
    assert LanguageModel.objects.get().key_env == "MY_API_KEY"
    assert "sk-secret" not in str(list(LanguageModel.objects.values()))
    with pytest.raises(CommandError, match="already exists"):
        add()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["x", "http://localhost/v1", "--key-env", "PARLEY_SECRET_KEY"], "--key-env: .*ending in _API_KEY"),
        (["x", "http://localhost/v1", "--key-env", "sk-123"], "--key-env"),
        (["x", "localhost:11434"], "--base-url: Give a full address"),
        (["x", "http://localhost:port/v1"], "--base-url: Give a full address"),
        (["x", "http://me:sk-1@localhost/v1"], "belongs in the environment"),
        (["bot:greedy"], "another meaning"),
    ],
)
def test_addmodel_names_what_is_wrong(arguments, cause):
    with pytest.raises(CommandError, match=cause):
        add(*arguments)


def test_only_a_superuser_sets_the_address_and_the_variable(model, ann):
    ann.is_staff = True
    ann.save()
    ann.user_permissions.set(Permission.objects.filter(codename__endswith="languagemodel"))
    fields = {"name": "Renamed", "model_id": "m", "access": "staff", "token_limit": 9, "timeout_seconds": 9}
    fields |= {"concurrency": 1, "base_url": "http://localhost:1/v1", "key_env": "OTHER_API_KEY"}
    client = client_of(ann)
    assert client.post(f"{ADMIN}{model.pk}/change/", fields).status_code == 302
    assert list(LanguageModel.objects.values_list("name", "base_url", "key_env")) == [("Renamed", model.base_url, "")]
    assert client.get(f"{ADMIN}add/").status_code == 403


@pytest.mark.parametrize(
    ("access", "allowed"),
    [
        ("nobody", []),
        ("staff", ["staff"]),
        ("members", ["member", "staff"]),
        ("everyone", ["guest", "member", "staff"]),
    ],
)
def test_who_may_seat_a_model(model, ann, admin_user, django_user_model, access, allowed):
    LanguageModel.objects.update(access=access)
    users = {"guest": django_user_model.objects.create_user("g", is_guest=True), "member": ann, "staff": admin_user}
    form = {"variant": "Negotiation-v0", "seats": 2, "turn_seconds": 60, "seat-0": "me", "seat-1": "Sage"}
    for role, user in users.items():
        client_of(user).post("/new/negotiation/", form)
        client_of(user).post(f"{negotiation(user, OPEN).get_absolute_url()}fill/", {"agent": "Sage"})
        assert Match.objects.filter(host=user, players__model=model).count() == (2 if role in allowed else 0)


@pytest.mark.django_db(transaction=True)
def test_the_admin_tests_a_model_and_names_a_failure(server, model, model_server, admin_user):
    browser = Session(server, admin_user)
    model_server.script = [error(404, "The model sage-1 does not exist"), "ready"]
    test = {"action": "test_model", "_selected_action": model.pk}
    assert "The model sage-1 does not exist" in (failed := browser.post(ADMIN, test).text)
    assert "Check the base URL, the model ID" in failed
    assert "Sage answered &quot;ready&quot;" in browser.post(ADMIN, test).text
    assert LanguageModel.objects.get().problem == ""
