from typing import Any

from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from accounts import limits, services
from accounts.forms import DeleteAccountForm, SignInForm, SignUpForm
from accounts.guests import sign_in_new_user, signed_in
from accounts.models import User


def sign_up(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated and not request.user.is_guest:
        return redirect("profile")
    # A copy, since a form that fails still writes to its instance.
    guest = User.objects.filter(pk=request.user.pk or 0).first()
    form = SignUpForm(request.POST or None, instance=guest, initial={"username": ""})
    if form.is_valid():
        limits.spend(request, "accounts_per_address")
        user = form.save(commit=False)
        services.sign_up(user)
        sign_in_new_user(request, user)
        following = request.GET.get("next", "")
        is_ours = following.startswith("/") and url_has_allowed_host_and_scheme(following, None)
        return redirect(following if is_ours else "profile")
    return render(request, "accounts/sign_up.html", {"form": form})


class SignIn(auth_views.LoginView):
    authentication_form = SignInForm

    def form_valid(self, form: Any) -> HttpResponse:
        if self.request.user.is_authenticated and self.request.user.is_guest:
            services.absorb_guest(self.request.user, form.get_user())
        return super().form_valid(form)


class ResetPassword(auth_views.PasswordResetView):
    template_name = "accounts/reset.html"

    def form_valid(self, form: Any) -> HttpResponse:
        limits.spend(self.request, "resets_per_address")
        return super().form_valid(form)


@login_required
@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(signed_in(request).tokens, pk=pk).delete()
    messages.success(request, "The token is revoked.")
    return redirect("profile")


@login_required
def delete(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = DeleteAccountForm(user, request.POST or None)
    if form.is_valid():
        logout(request)
        services.delete_account(user)
        messages.success(request, "Your account is deleted.")
        return redirect("lobby")
    return render(request, "accounts/delete.html", {"form": form})
