from django.contrib import admin

from games.admin.agents import benchmarks, language_models, tournaments
from games.admin.coding import codebooks, labelling, runs, samples
from games.admin.matches import forks, match_list, records
from games.admin.scenarios import editor
from games.admin.studies import study_list

__all__ = [
    "benchmarks",
    "codebooks",
    "editor",
    "forks",
    "labelling",
    "language_models",
    "match_list",
    "records",
    "runs",
    "samples",
    "study_list",
    "tournaments",
]

admin.site.site_header = admin.site.site_title = "Parley"
admin.site.index_title = "Research desk"
admin.site.index_template = "admin/desk/front/index.html"
admin.site.enable_nav_sidebar = False
