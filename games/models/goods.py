"""What is bought, traded and voted for, as rows that a researcher can query."""

from django.db import models
from django.db.models import F, Q

from games.models.log import Move
from games.models.matches import Match, Player


class Item(models.Model):
    match = models.ForeignKey(Match, models.CASCADE, related_name="items")
    number = models.PositiveSmallIntegerField()
    name = models.CharField(max_length=60)
    buyer = models.ForeignKey(Player, models.CASCADE, null=True, blank=True, related_name="items_bought")
    price = models.PositiveIntegerField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["match", "number"], name="one_item_per_number")]

    def __str__(self) -> str:
        return self.name


class Valuation(models.Model):
    item = models.ForeignKey(Item, models.CASCADE, related_name="valuations")
    player = models.ForeignKey(Player, models.CASCADE, related_name="valuations")
    value = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["item", "player"], name="one_valuation_per_player")]

    def __str__(self) -> str:
        return f"Worth {self.value}"


class Bid(models.Model):
    move = models.ForeignKey(Move, models.CASCADE, related_name="bids")
    item = models.ForeignKey(Item, models.CASCADE, related_name="bids")
    player = models.ForeignKey(Player, models.CASCADE, related_name="bids")
    amount = models.PositiveIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["item", "player"], name="one_bid_per_player"),
            models.CheckConstraint(condition=Q(amount__gt=0), name="a_bid_is_positive"),
        ]

    def __str__(self) -> str:
        return f"Bid of {self.amount}"


class Resource(models.Model):
    """One seat's holding of one resource."""

    player = models.ForeignKey(Player, models.CASCADE, related_name="resources")
    name = models.CharField(max_length=60)
    value = models.PositiveIntegerField(help_text="Of one unit, to this seat.")
    starting_quantity = models.PositiveIntegerField()
    quantity = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["player", "name"], name="one_holding_per_resource")]

    def __str__(self) -> str:
        return f"{self.quantity} {self.name}"


class Offer(models.Model):
    class Status(models.TextChoices):
        OPEN = "open"
        ACCEPTED = "accepted"
        DENIED = "denied"
        LAPSED = "lapsed"

    move = models.OneToOneField(Move, models.CASCADE, related_name="offer")
    player = models.ForeignKey(Player, models.CASCADE, related_name="offers")
    give = models.JSONField()
    get = models.JSONField()
    status = models.CharField(max_length=8, choices=Status, default=Status.OPEN)
    answer = models.OneToOneField(Move, models.CASCADE, null=True, blank=True, related_name="answered_offer")

    def __str__(self) -> str:
        return f"Offer, {self.status}"


class Vote(models.Model):
    move = models.OneToOneField(Move, models.CASCADE, related_name="vote")
    player = models.OneToOneField(Player, models.CASCADE, related_name="vote")
    candidate = models.ForeignKey(Player, models.CASCADE, related_name="votes_received")

    class Meta:
        constraints = [models.CheckConstraint(condition=~Q(player=F("candidate")), name="no_vote_for_oneself")]

    def __str__(self) -> str:
        return f"Vote for {self.candidate}"
