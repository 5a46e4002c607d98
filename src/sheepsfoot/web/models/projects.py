"""A project, who works on it, what it requires, and the chain of all that was done in it."""

from django.db import models
from django.urls import reverse

from sheepsfoot.web.fields import ExactJSON
from sheepsfoot.web.models.firm import User


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator"
    ENGINEER = "engineer"
    TECHNICIAN = "technician"
    ASSURANCE = "assurance"
    CLIENT = "client"


class Rules(models.Model):
    """A whole profile as it stood, so that no upgrade or later edit changes what a test was held to."""

    digest = models.CharField(max_length=64, primary_key=True)
    name = models.CharField(max_length=100)
    tables = ExactJSON()


class Project(models.Model):
    """The firm's own book, which holds its library, standard counts and calibrations, is one too."""

    name = models.CharField(max_length=200)
    number = models.CharField(max_length=50, blank=True)
    client = models.CharField(max_length=200, blank=True)
    address = models.CharField(max_length=300, blank=True)
    permit = models.CharField(max_length=100, blank=True)
    building_official = models.CharField(max_length=300, blank=True)
    design_professional = models.CharField(max_length=300, blank=True)
    geotechnical_report = models.CharField(max_length=500, blank=True)
    is_firm = models.BooleanField(default=False)
    units = models.CharField(max_length=2, choices=[("us", "US"), ("si", "SI")], default="us")
    located_by = models.CharField(max_length=20, default="stations")
    leveled_by = models.CharField(max_length=20, default="lift")
    """With `located_by`, which boxes its forms show for a test's place. See `forms.places`."""
    profile = models.CharField(max_length=50, blank=True)
    layers = ExactJSON(default=dict, blank=True)
    own_rules = models.TextField(blank=True, max_length=100_000)
    overrides = ExactJSON(default=dict, blank=True)
    """What the Specification page set. It is laid over `own_rules`, and over `layers`, which 0.1.0 stored."""
    rules = models.ForeignKey(Rules, models.PROTECT)
    distribution = models.TextField(blank=True, max_length=5000)
    drawing = models.FileField(blank=True, max_length=200)
    drawing_fit = ExactJSON(default=dict, blank=True)
    closed = models.DateTimeField(null=True, blank=True)
    """When it was closed. It then takes no new tests, and is left out of lists and reminders."""
    events_count = models.PositiveBigIntegerField(default=0)
    head = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["is_firm"], condition=models.Q(is_firm=True), name="one_firm"),)

    def __str__(self) -> str:
        return self.name

    @property
    def is_a_building_job(self) -> bool:
        return bool(self.permit or self.building_official) or self.located_by != "stations"

    def get_absolute_url(self) -> str:
        return reverse("log" if self.is_firm else "project", args=[self.pk])


class SavedSpecification(models.Model):
    """A project's specification, kept for the firm. A project takes a copy, so a later change here alters none."""

    name = models.CharField(max_length=200, unique=True)
    profile = models.CharField(max_length=50, blank=True)
    tables = ExactJSON(default=dict)
    """All that it changes in the built-in profile."""
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    saved = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.name


class Membership(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="members")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role.choices)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["project", "user"], name="one_role"),)


class Event(models.Model):
    """One link of a project's chain. Its hash covers its own fields and the hash before it."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="events")
    position = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT)
    name = models.CharField(max_length=150)
    """The user's name at the time."""
    action = models.CharField(max_length=40)
    subject = models.CharField(max_length=100, blank=True, db_index=True)
    """The id of the record, report or day that it concerns."""
    facts = ExactJSON(default=dict)
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["project", "position"], name="one_chain"),)


class Day(models.Model):
    """A day's narrative."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="days")
    date = models.DateField()
    version = models.PositiveIntegerField(default=0)
    weather = models.CharField(max_length=300, blank=True)
    hours = models.CharField("hours on site", max_length=100, blank=True)
    contractor = models.CharField(max_length=200, blank=True)
    equipment = models.CharField("contractor's equipment", max_length=500, blank=True)
    notified = models.CharField("who was told of a failure", max_length=500, blank=True)
    narrative = models.TextField(blank=True, max_length=20_000)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["project", "date"], name="one_narrative"),)


class SitePlan(models.Model):
    """Random test sites, with what they were drawn from."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="site_plans")
    layer = models.CharField(max_length=100, blank=True)
    lift = models.CharField(max_length=100, blank=True)
    drawn = ExactJSON()
    author = models.ForeignKey(User, models.PROTECT)
    created = models.DateTimeField(auto_now_add=True)
