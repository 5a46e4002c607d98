"""Tests that wait to be computed again, because a record that many depend on was approved, voided or moved."""

from django.db import models

from sheepsfoot.web.fields import ExactJSON
from sheepsfoot.web.models.firm import User
from sheepsfoot.web.models.projects import Project
from sheepsfoot.web.models.records import Record
from sheepsfoot.web.models.transfers import Task


class Recheck(models.Model):
    """Stored in the same transaction as the change that caused it, and deleted when nothing is left to do."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    """Whose rights decide where an approval is carried over, and which reports are amended."""
    causes = ExactJSON()
    """The ids of the records that changed."""
    reason = models.TextField()
    """Of each new revision."""
    site = models.TextField(null=True)
    """The logbook's address, for the amended reports. Without it they are only marked as out of date."""
    task = models.ForeignKey(Task, models.SET_NULL, null=True, related_name="+")
    held_until = models.DateTimeField(null=True)
    """No other server takes it up before then."""


class RecheckedTest(models.Model):
    """One that turns out the same is deleted. One that is revised stays until its reports are amended."""

    recheck = models.ForeignKey(Recheck, models.CASCADE, related_name="tests")
    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    record = models.ForeignKey(Record, models.PROTECT, related_name="+")
    is_revised = models.BooleanField(default=False)

    class Meta:
        indexes = (models.Index(fields=["project", "is_revised"]),)
