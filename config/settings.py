"""Django's settings. docs/configuration.md lists the environment variables behind them."""

import re
from datetime import timedelta
from pathlib import Path

import django_stubs_ext

from config import data_folder, environment, log_filters, open_files, variables

django_stubs_ext.monkeypatch()

_package = Path(__file__).resolve().parent
# A wheel carries the templates and static files inside this package; a checkout has them beside it.
_is_installed = (_package / "templates").is_dir()
BASE_DIR = _package if _is_installed else _package.parent
DATA_DIR = data_folder.prepare(Path("~/.parley") if _is_installed else BASE_DIR / "data")

SECRET_KEY = data_folder.secret_key(DATA_DIR)
DEBUG = variables.switch("PARLEY_DEBUG")

PUBLIC_ORIGIN = environment.public_origin()
BEHIND_TLS = PUBLIC_ORIGIN.startswith("https:")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if PUBLIC_ORIGIN:
    ALLOWED_HOSTS.append(re.sub(r"^https?://|\.?(:[0-9]+)?$", "", PUBLIC_ORIGIN))
    CSRF_TRUSTED_ORIGINS = [PUBLIC_ORIGIN]
if BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Without effect until the domain's owner asks browser makers to list it.
    SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "daphne",
    "accounts",
    "games",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "ninja",
    "servestatic",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "servestatic.middleware.ServeStaticMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "config.urls"
ASGI_APPLICATION = "config.asgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["games.templatetags.parley"],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REDIS_URL = environment.redis_url()
CHANNEL_LAYERS = {"default": environment.channel_layer(REDIS_URL)}
HAS_REDIS = bool(REDIS_URL)
# With workers, web processes can leave bots and models to them.
WEB_PLAYS_AGENTS = environment.web_plays_agents(has_redis=HAS_REDIS)
vars().update(environment.email())

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"} for name in ("MinimumLength", "CommonPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "lobby"
# A guest has nothing but this cookie.
SESSION_COOKIE_AGE = 365 * 24 * 3600

# By name and address together, so that one student's typing does not lock out the class.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "config.sign_ins.counted_name"
AXES_FAILURE_LIMIT = 8
AXES_COOLOFF_TIME = timedelta(minutes=10)
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "429.html"

# Sized for a class of 200 behind one address.
RATE_LIMITS = {
    "accounts_per_address": "2000/h",
    "matches_per_address": "6000/h",
    "matches_per_account": "120/h",
    "agent_matches_per_account": "3000/h",
    "readings_per_account": "20/h",
    "names_per_account": "30/h",
    "resets_per_address": "400/h",
    "session_codes_per_address": "2000/h",
    "api_requests_per_account": "6000/m",
    "sockets_per_account": "120/m",
    "sockets_per_address": "3000/m",
}
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 20_000}}}

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "object-src": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

USE_I18N = False
TIME_ZONE = "UTC"
FORMAT_MODULE_PATH = "config.formats"

STATIC_URL = "static/"
STATICFILES_DIRS = [BASE_DIR / "static"]
SERVESTATIC_USE_FINDERS = True

# How long a bot waits before it moves, so that people can follow the table.
BOT_PAUSE_SECONDS = variables.seconds("PARLEY_BOT_PAUSE", 0.7)
# The pause before a failed model call is made again. It doubles with each try.
FIRST_RETRY_SECONDS = 0.5
# At a blind table an agent takes about as long as a person would to read, think and type.
BLIND_THINKING_SECONDS = (4, 12)
BLIND_CHARACTERS_PER_SECOND = (4, 7)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "plain", "filters": [open_files.is_worth_logging]}
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "games": {"level": variables.log_level("PARLEY_LOG_LEVEL", "INFO")},
        "asyncio": {"filters": [log_filters.is_no_hang_up]},
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
    },
}
