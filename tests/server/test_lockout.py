from tests.support.http import Session


def sign_in(server, name, password="wrong"):
    return Session(server).post("/accounts/login/", {"username": name, "password": password}).status_code


def test_every_spelling_of_a_name_shares_its_failed_sign_ins(server, ann, ben):
    spellings = ["ann", "Ann", "aNn", "anN", " ANN", "ANn ", "AnN", "aNN"]
    assert [sign_in(server, name) for name in spellings] == [200] * 7 + [429]
    assert sign_in(server, "ann", "a fine password") == 429
    assert sign_in(server, "ben", "a fine password") == 200


def test_signing_in_clears_the_count(server, django_user_model):
    django_user_model.objects.create_user("Dee", password="a fine password")
    assert {sign_in(server, "DEE") for _ in range(7)} == {200}
    assert sign_in(server, "Dee", "a fine password") == 200
    assert sign_in(server, "dee") == 200
