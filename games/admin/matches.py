from django.contrib import admin

from games.admin.base import RecordAdmin
from games.models import Match


@admin.register(Match)
class MatchAdmin(RecordAdmin):
    match_path = "pk"
    list_display = ["__str__", "status", "ending", "move_count", "result", "created_at"]
    list_filter = ["game", "variant", "status", "ending", "tournament"]
