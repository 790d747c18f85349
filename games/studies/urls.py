from django.urls import path

from games.studies import views

urlpatterns = [
    path("", views.study, name="study"),
    path("waiting/", views.still_waiting, name="still_waiting"),
    path("withdraw/", views.withdraw, name="withdraw"),
]
