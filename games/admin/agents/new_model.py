"""Adding a model in three steps: its provider, a model from that server's list, and a test."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse

from games import amounts
from games.admin.shared.base import desk_page
from games.agents import connection_test
from games.agents.servers import adding, catalogue, discovery
from games.models import LanguageModel
from games.play.locking import exclusively

Server = LanguageModel.Server

STEPS = ("Provider", "Model", "Test")
# The session's: the row of a model that has failed its test, which the next try takes over.
_UNTESTED = "untested_model"


def _field(name: str, **changes: Any) -> Any:
    field: Any = LanguageModel._meta.get_field(name)
    made = field.formfield(**changes)
    made.validators += field.validators
    return made


class AddressForm(forms.Form):
    server = forms.ChoiceField(choices=Server.choices, widget=forms.HiddenInput)
    base_url = _field("base_url", label="Address")
    key_env = _field("key_env")

    def clean_base_url(self) -> str:
        if blank := catalogue.blank_in(self.cleaned_data["base_url"]):
            raise ValidationError(f"Put your own in place of {blank}.")
        # A provider's page often gives the address of a single call.
        return re.sub(r"/(?:chat/completions|messages|responses)/?(?=\?|\Z)", "", self.cleaned_data["base_url"])

    def model(self) -> LanguageModel:
        given = self.cleaned_data
        protocol = catalogue.protocol_of(given["server"], given["base_url"])
        return LanguageModel(provider=protocol, **{name: given[name] for name in AddressForm.base_fields})


class ChoiceForm(forms.Form):
    listed = forms.CharField(label="Model", required=False, widget=forms.Select)
    typed = forms.CharField(
        label="Or its ID", required=False, max_length=200, help_text="If it is not listed. On Azure, your deployment."
    )
    name = forms.CharField(required=False, help_text="What players see. If empty, its ID.")
    access = _field("access")
    replies = _field("replies", required=True, help_text="")
    daily_cap_tokens = amounts.TokensField(
        label="Cap per day (tokens)", required=False, min_value=0, help_text="Such as 2M. Give a paid model a cap."
    )

    def __init__(self, offers: list[discovery.Offer], data: Any = None) -> None:
        super().__init__(data)
        self.fields["listed"].widget.choices = [(each.model_id, each.model_id) for each in offers]
        if not offers:
            del self.fields["listed"]
            self.fields["typed"].label, self.fields["typed"].help_text = "Model ID", "On Azure, your deployment."

    def clean(self) -> None:
        given = self.cleaned_data
        given["model_id"] = given.get("typed") or given.get("listed")
        if not given["model_id"] and "typed" in given:
            self.add_error("typed", "Give the model's ID.")


def new_model(request: HttpRequest) -> HttpResponse:
    """Only a POST calls the server, so no link can make Parley send a key anywhere."""
    if request.method != "POST":
        server = request.GET.get("provider", "")
        if server not in Server.values:
            return _page(request, 0, servers=Server.choices)
        entry = catalogue.ENTRIES[Server(server)]
        return _address_page(request, AddressForm(initial={"server": server, **vars(entry)}), server)

    address = AddressForm(request.POST)
    if not address.is_valid():
        return _address_page(request, address, address.cleaned_data.get("server", Server.OTHER))
    if request.POST.get("step") == "back":
        return _address_page(request, address, address.cleaned_data["server"])
    model, offers, problem = address.model(), [], ""
    try:
        offers = discovery.listing(model).offers
    except discovery.NoList as cause:
        problem = str(cause)
    if problem and request.POST.get("step") == "list":
        return _address_page(request, address, model.server, problem)
    choice = ChoiceForm(offers, request.POST if request.POST.get("step") == "test" else None)
    if choice.is_valid() and (done := _add(request, model, choice)):
        return done
    return _page(request, 1, address=address, form=choice, has_list=bool(offers))


def _address_page(request: HttpRequest, form: AddressForm, server: str, problem: str = "") -> HttpResponse:
    provider = Server(server)
    return _page(request, 0, form=form, provider=provider.label, hint=catalogue.ENTRIES[provider].hint, problem=problem)


def _page(request: HttpRequest, step: int, **context: Any) -> HttpResponse:
    return desk_page(request, "agents/new_model/page", "Add a model", number=step + 1, step=STEPS[step], **context)


def _add(request: HttpRequest, model: LanguageModel, choice: ChoiceForm) -> HttpResponse | None:
    """None if it cannot be added as it is. The form then says why."""
    given = choice.cleaned_data
    model.model_id, model.name = given["model_id"], given["name"] or adding.name_from(given["model_id"])
    model.replies, model.daily_cap_tokens = given["replies"], given["daily_cap_tokens"]
    assumed = adding.fill_in(model)
    try:
        model = _saved_closed(model, request.session.get(_UNTESTED, 0))
    except ValidationError as error:
        for name, problems in error.message_dict.items():
            choice.add_error(name if name in choice.fields else None, problems)
        return None
    if model.access != LanguageModel.Access.NOBODY:
        return _page(request, 2, model=model, report=[f"{model} has been added already."])
    has_answered, report = connection_test.try_out(model)
    request.session[_UNTESTED] = 0 if has_answered else model.pk
    if not has_answered:
        choice.add_error(None, f"{report} It is saved, and open to nobody. Mend the cause and test it again here.")
        return None
    model.access = given["access"]
    model.save(update_fields=["access"])
    told = [report, *adding.ask_again(model, assumed)]
    return _page(request, 2, model=model, report=told, lacks_a_cap=adding.lacks_a_cap(model))


def _saved_closed(model: LanguageModel, untested_id: int) -> LanguageModel:
    """Nobody may seat it until it has answered. After a second press, this is the row that the first one saved."""
    saved, model.access = LanguageModel.objects, LanguageModel.Access.NOBODY
    with exclusively("adding a model"):
        if untested := saved.filter(pk=untested_id, access=model.access, seats=None).first():
            model.pk, model._state.adding = untested.pk, False
        elif twin := saved.filter(name=model.name, base_url=model.base_url, model_id=model.model_id).first():
            return twin
        model.full_clean()
        model.save()
    return model
