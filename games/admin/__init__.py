from django.contrib import admin

from games.admin import language_models, matches, records, tournaments

__all__ = ["language_models", "matches", "records", "tournaments"]

admin.site.site_header = admin.site.site_title = "Parley"
admin.site.index_title = "Research desk"
admin.site.index_template = "admin/desk.html"
