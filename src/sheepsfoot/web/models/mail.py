"""Mail that did not go out. It is listed until it is sent again or dismissed."""

from django.db import models

from sheepsfoot.web.models.firm import User
from sheepsfoot.web.models.projects import Project
from sheepsfoot.web.models.reports import Report


class FailedMail(models.Model):
    to = models.CharField(max_length=320)
    subject = models.CharField(max_length=200)
    cause = models.CharField(max_length=600)
    tried = models.DateTimeField()
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="+")
    sender = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    report = models.ForeignKey(Report, models.CASCADE, null=True, related_name="failed_mail")
    password_of = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    body = models.TextField(blank=True)
    """Of a notice. Mail with a report or a password link is written afresh, so that no link's secret is kept."""

    def __str__(self) -> str:
        return f"{self.subject}, to {self.to}"
