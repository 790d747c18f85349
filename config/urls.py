from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("games.views.urls")),
    path("accounts/", include("accounts.urls")),
    path("admin/", admin.site.urls),
]

handler403 = "config.errors.forbidden"
