"""A record is a chain of revisions that never change. Its own columns are copies, kept for finding it."""

from urllib.parse import urlencode

from django.db import models
from django.urls import reverse

from sheepsfoot.core.places.in_text import fields_in
from sheepsfoot.core.places.pins import on_plan_in_words
from sheepsfoot.methods import field_methods, find_method
from sheepsfoot.methods.ids import INSPECTION, OWN_TEST, PLACEMENT
from sheepsfoot.web.fields import ExactJSON
from sheepsfoot.web.models.firm import User
from sheepsfoot.web.models.projects import Project, Rules


class Status(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    RETURNED = "returned"
    VOID = "void"


def field_tests(family: str = "") -> models.Q:
    """Selects the tests of the work in place, or those of one family."""
    built_in = models.Q(method__in=[method.id for method in field_methods() if family in ("", method.family)])
    return built_in | models.Q(method=OWN_TEST, is_own_field_test=True, **({"test_name": family} if family else {}))


def form_url(project_id: int, method_id: str, test_name: str = "", query: str = "") -> str:
    asked = "&".join(filter(None, (test_name and urlencode({"r.test_name": test_name}), query)))
    return reverse("new", args=[project_id, method_id]) + (asked and f"?{asked}")


class Record(models.Model):
    id = models.UUIDField(primary_key=True)
    """The client makes it, so that a test sent twice is stored once."""
    project = models.ForeignKey(Project, models.PROTECT, related_name="records", db_index=False)
    position = models.PositiveBigIntegerField()
    """Of its first event, which orders the project's records as they were written down."""
    method = models.CharField(max_length=50)
    sequence = models.CharField(max_length=120)
    """Within which its number is unique."""
    number = models.CharField(max_length=100)
    provisional_number = models.CharField(max_length=100, blank=True)
    author = models.ForeignKey(User, models.PROTECT)
    status = models.CharField(max_length=10, choices=Status.choices)
    version = models.PositiveIntegerField(default=0)
    """Rises with each revision and each change of status, so that two people cannot overwrite each other."""
    current = models.ForeignKey("Revision", models.PROTECT, related_name="+", db_constraint=False)
    approved = models.ForeignKey("Revision", models.PROTECT, null=True, related_name="+")
    entered_elsewhere = models.BooleanField(default=False)
    """Whether its current revision has been entered in an agency's database."""

    lends = models.BooleanField()
    """Whether it is a reference: a record that other tests may name, such as a curve."""
    is_density_test = models.BooleanField()
    """Whether it gives a percent compaction. For any test of the work, see `is_field_test` and `field_tests`."""
    test_name = models.CharField(max_length=60, blank=True, default="")
    """Which of the firm's own tests it is, if its method is theirs."""
    is_own_field_test = models.BooleanField(default=False)
    verdict = models.CharField(max_length=10)
    date = models.DateField(null=True)
    layer = models.CharField(max_length=100, blank=True)
    lift = models.CharField(max_length=100, blank=True)
    station = models.FloatField(null=True)
    """In meters, whichever way it is written."""
    percent = models.FloatField(null=True)
    sample = models.CharField(max_length=100, blank=True)
    sample_key = models.CharField(max_length=100, blank=True, default="")
    """Its sample's number in any case, by which the two find each other."""
    equipment = models.CharField(max_length=100, blank=True)
    retest_of = models.CharField(max_length=100, blank=True)
    summary = ExactJSON(default=dict)
    """What a row of the log shows."""
    words = models.TextField(blank=True)
    """What a search looks through."""

    class Meta:
        constraints = (models.UniqueConstraint(fields=["project", "sequence", "number"], name="one_number"),)
        indexes = (
            models.Index(fields=["project", "position"]),
            models.Index(fields=["project", "date", "position"]),
            models.Index(fields=["project", "status", "date", "position"]),
            models.Index(fields=["project", "verdict", "position"]),
            models.Index(fields=["project", "author", "method", "position"]),
            models.Index(fields=["project", "method", "date"]),
            models.Index(fields=["project", "method", "position"]),
            models.Index(fields=["sample_key", "project"]),
            models.Index(fields=["project", "equipment"]),
            models.Index(fields=["project", "retest_of"]),
            models.Index(fields=["project", "layer", "lift", "is_density_test", "status"]),
        )

    def __str__(self) -> str:
        return f"{self.number} ({self.layer})" if self.is_field_test and self.layer else self.number

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.project_id, self.pk])

    @property
    def noun(self) -> str:
        return self.method.capitalize() if self.method in (INSPECTION, PLACEMENT) else "Test"

    @property
    def is_field_test(self) -> bool:
        return self.is_own_field_test or bool(find_method(self.method).field_test)

    @property
    def family(self) -> str:
        return self.test_name if self.is_own_field_test else find_method(self.method).family

    @property
    def next_url(self) -> str:
        """The form for another test of its kind."""
        return form_url(self.project_id, self.method, self.test_name)

    @property
    def title(self) -> str:
        return self.test_name or find_method(self.method).short_title

    @property
    def where(self) -> str:
        """For a row of a table. A station that was read out of the location is said once."""
        summary, location = self.summary, self.summary.get("location", "")
        in_location = fields_in(location)
        spot = (summary.get(name) for name in ("station", "offset") if summary.get(name) != in_location.get(name))
        at, area = ", ".join(filter(None, spot)), summary.get("area", "")
        # "B-3" alone does not say which building.
        named = ", ".join(filter(None, (area if area.casefold() not in location.casefold() else "", location)))
        otherwise = "" if self.is_field_test else self.sample or summary.get("material") or self.equipment
        return " ".join(filter(None, (at, named or otherwise))) or on_plan_in_words(summary)

    @property
    def is_in_library(self) -> bool:
        """Whether a test of any project can depend on it."""
        return self.lends and self.project.is_firm

    @property
    def in_force(self) -> "Revision":
        """What other tests depend on: an approved revision stands until the next is approved."""
        return self.approved or self.current


class Revision(models.Model):
    id = models.UUIDField(primary_key=True)
    record = models.ForeignKey(Record, models.PROTECT, related_name="revisions")
    count = models.PositiveIntegerField()
    author = models.ForeignKey(User, models.PROTECT)
    created = models.DateTimeField()
    reason = models.TextField(blank=True)
    engine = models.CharField(max_length=30)
    rules = models.ForeignKey(Rules, models.PROTECT)
    result = ExactJSON()
    """As `calc --json` gives it. Its `record` is the readings as typed."""
    pages = ExactJSON()
    """What the screen and each report show of it, as computed then."""
    references = ExactJSON()
    """The kind and number of each test that it depends on, with that test's record and revision."""

    class Meta:
        constraints = (models.UniqueConstraint(fields=["record", "count"], name="one_revision"),)

    @property
    def fields(self) -> dict[str, object]:
        return dict(self.result["record"])


class Reliance(models.Model):
    """That a record's current revision depends on another, or waits for it."""

    record = models.ForeignKey(Record, models.CASCADE, related_name="reliances")
    number = models.CharField(max_length=100, db_index=True)
    on = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="+")


class Counter(models.Model):
    project = models.ForeignKey(Project, models.CASCADE)
    sequence = models.CharField(max_length=200)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["project", "sequence"], name="one_counter"),)


class CurveTrial(models.Model):
    """The curve with which an unsaved form last showed a verdict, so that trying another is logged."""

    record = models.UUIDField(primary_key=True)
    curve = models.CharField(max_length=100)
    verdict = models.CharField(max_length=10)


class Remark(models.Model):
    record = models.ForeignKey(Record, models.PROTECT, related_name="remarks")
    author = models.ForeignKey(User, models.PROTECT)
    created = models.DateTimeField(auto_now_add=True)
    text = models.TextField()


class Attachment(models.Model):
    record = models.ForeignKey(Record, models.PROTECT, related_name="attachments")
    author = models.ForeignKey(User, models.PROTECT)
    created = models.DateTimeField(auto_now_add=True)
    name = models.CharField(max_length=200)
    file = models.FileField(max_length=200)
    digest = models.CharField(max_length=64)
    content_type = models.CharField(max_length=50)
    caption = models.CharField(max_length=200, blank=True, default="")
    withdrawn_because = models.CharField(max_length=500, blank=True, default="")
    """A withdrawn file is kept, but no report names it and no client sees it."""

    class Meta:
        constraints = (models.UniqueConstraint(fields=["record", "digest"], name="one_attachment"),)

    @property
    def is_picture(self) -> bool:
        return self.content_type.startswith("image/")
