"""A study's pilot and its launched run are kept apart, in seating and in all data."""

from dataclasses import dataclass

from django.db.models import QuerySet

from games.models import Match, Participant, Study, StudyTable


@dataclass(frozen=True)
class Cohort:
    study: Study
    is_pilot: bool

    @classmethod
    def current(cls, study: Study) -> "Cohort":
        return cls(study, not study.is_frozen)

    @property
    def purpose(self) -> Match.Purpose:
        return Match.Purpose.PILOT if self.is_pilot else Match.Purpose.STUDY

    @property
    def file_stem(self) -> str:
        return f"{self.study.slug}-pilot" if self.is_pilot else self.study.slug

    @property
    def people(self) -> QuerySet[Participant]:
        return self.study.participants.filter(is_preview=False, is_pilot=self.is_pilot)

    @property
    def tables(self) -> QuerySet[StudyTable]:
        return self.study.tables.filter(match__purpose=self.purpose)

    @property
    def matches(self) -> QuerySet[Match]:
        return Match.objects.filter(study_table__study=self.study, purpose=self.purpose)
