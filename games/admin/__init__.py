from django.contrib import admin

from games.admin import coding, forks, language_models, matches, records, studies, tournaments

__all__ = ["coding", "forks", "language_models", "matches", "records", "studies", "tournaments"]

admin.site.site_header = admin.site.site_title = "Parley"
admin.site.index_title = "Research desk"
admin.site.index_template = "admin/desk/index.html"
admin.site.enable_nav_sidebar = False
