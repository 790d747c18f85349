from django.urls import include, path

from games.views import (
    afterwards,
    guest_name,
    leaderboard,
    live_sessions,
    lobby,
    one_click,
    profile,
    review,
    studies,
    table,
)

_match = [
    path("", table.table, name="table"),
    path("fill/", table.fill, name="fill"),
    path("remove/<int:seat>/", table.remove, name="remove"),
    path("start/", table.start, name="start"),
    path("cancel/", table.cancel, name="cancel"),
    path("leave/", table.leave, name="leave"),
    path("rematch/", table.rematch, name="rematch"),
    path("guess/", afterwards.guess, name="guess"),
    path("results/", afterwards.results, name="results"),
    path("replay/", afterwards.replay, name="replay"),
    path("review/", review.review, name="review"),
    path("again/<int:decision>/", review.try_again, name="try_again"),
]

urlpatterns = [
    path("", lobby.lobby, name="lobby"),
    path("accounts/profile/", profile.profile, name="profile"),
    path("accounts/name/", guest_name.choose, name="guest_name"),
    path("play/<slug:slug>/", one_click.play_now, name="play_now"),
    path("new/<slug:slug>/", lobby.new_match, name="new_match"),
    path("rules/<slug:slug>/", lobby.rules, name="rules"),
    path("ratings/", leaderboard.leaderboard, name="leaderboards"),
    path("ratings/<slug:slug>/", leaderboard.leaderboard, name="leaderboard"),
    path("join/<slug:invite>/", table.join, name="join"),
    path("live/", live_sessions.join, name="live_code"),
    path("live/<str:code>/", live_sessions.join, name="live_session"),
    path("s/<slug:slug>/", studies.study, name="study"),
    path("s/<slug:slug>/waiting/", studies.still_waiting, name="still_waiting"),
    path("s/<slug:slug>/here/", studies.still_here, name="still_here"),
    path("s/<slug:slug>/focus/", studies.note_focus, name="note_focus"),
    path("s/<slug:slug>/declined/", studies.declined, name="declined"),
    path("s/<slug:slug>/next/", studies.hand_over, name="hand_over"),
    path("s/<slug:slug>/withdraw/", studies.withdraw, name="withdraw"),
    path("m/<slug:key>/", include(_match)),
]
