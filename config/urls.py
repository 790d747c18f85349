from django.contrib import admin
from django.urls import include, path

from config.health import health
from games.api.routes import api

urlpatterns = [
    path("", include("games.views.urls")),
    path("accounts/", include("accounts.urls")),
    path("api/v1/", api.urls),
    path("health/", health, name="health"),
    path("admin/", admin.site.urls),
]

handler403 = "config.errors.forbidden"
