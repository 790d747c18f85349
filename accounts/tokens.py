import hashlib
import secrets

from accounts.models import ApiToken, User

MAX_TOKENS = 50


def issue(user: User, name: str) -> str:
    """Returns the token, which cannot be looked up again."""
    secret = f"parley_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, name=name, digest=_digest(secret))
    return secret


def find(secret: str) -> ApiToken | None:
    return ApiToken.objects.filter(digest=_digest(secret), user__is_active=True).select_related("user").first()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
