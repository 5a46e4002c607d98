"""What the firm owns: its people, equipment and own tests. Their tests are records in the firm's own book."""

from django.contrib.auth.models import AbstractUser
from django.db import models

from sheepsfoot.core.requirements.own_tests import OwnTest, read_own_test
from sheepsfoot.web.fields import ExactJSON


class User(AbstractUser):
    name = models.CharField(max_length=150, help_text="As it is printed on tests and reports.")
    licence = models.CharField(
        max_length=150, blank=True, help_text="An engineer's licence, printed with the signature."
    )
    signature = models.FileField(blank=True, default="", max_length=200)
    is_administrator = models.BooleanField("administrator of the firm", default=False)
    works_in_laboratory = models.BooleanField(default=False)
    """A technician in the firm's book, with or without a project."""
    other_names = models.TextField(blank=True, default="")
    """One to a line, such as their name before it changed. Tests and certifications under these are theirs too."""
    password_links = models.PositiveIntegerField(default=0)
    """Each link is signed with this count, so raising it ends the earlier ones."""

    def __str__(self) -> str:
        return self.name or self.username


class Firm(models.Model):
    """There is one."""

    name = models.CharField(max_length=200)
    address = models.TextField(blank=True, max_length=1000)
    logo = models.FileField(blank=True, max_length=200)
    footer = models.CharField(max_length=300, blank=True)
    paper = models.CharField(max_length=10, choices=[("letter", "Letter"), ("a4", "A4")], default="letter")
    country = models.CharField(max_length=10, blank=True, default="")
    standards = models.TextField(blank=True, default="")
    """A line for each, as its reports cite it."""


class Equipment(models.Model):
    name = models.CharField(max_length=100, unique=True, help_text="As tests name it, such as its serial number.")
    kind = models.CharField(max_length=100, blank=True)
    moisture_offset = models.CharField(max_length=20, blank=True, help_text="Of a gauge, in percentage points.")
    applies_offset = models.BooleanField("the gauge applies the offset itself", default=False)
    retired = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name


class FirmTest(models.Model):
    """A test that the firm defines for itself. Each record of it carries the definition that it was entered under."""

    name = models.CharField(max_length=60, unique=True)
    table = ExactJSON()
    """As a profile holds it, under [tests.NAME]."""
    retired = models.BooleanField(default=False)
    version = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.name

    @property
    def definition(self) -> OwnTest:
        return read_own_test(self.name, self.table)


class Token(models.Model):
    """For the API. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(auto_now_add=True)
    revoked = models.BooleanField(default=False)
