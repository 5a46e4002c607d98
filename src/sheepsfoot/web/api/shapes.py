"""What the API takes and gives. A field may be added here, and none may be changed or removed."""

import datetime
from typing import Annotated, Any, Literal
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

Verdict = Literal["pass", "fail", "valid", "pending", "invalid"]
StatusName = Literal["draft", "submitted", "approved", "returned", "void"]
_NO_NUL = r"^[^\x00]*$"
Word = Annotated[str, Field(max_length=100, pattern=_NO_NUL)]
Reason = Annotated[str, Field(max_length=5000, pattern=_NO_NUL)]
Readings = Annotated[dict[str, Any], Field(description="A record, as a JSON file for `sheepsfoot calc` holds one.")]
Result = Annotated[dict[str, Any], Field(description="A test, as `sheepsfoot calc --json` gives one.")]
Next = Annotated[str | None, Field(description="The address of the next page, or null on the last.")]


class _Given(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Paging(_Given):
    limit: int = Field(100, ge=1, le=500)
    after: int = Field(0, ge=0, lt=2**63, description="As `next` gives it.")


class TestFilters(Paging):
    verdict: Verdict | None = None
    status: StatusName | None = Field(None, description="Void tests are listed only when they are asked for.")
    method: Word | None = None
    layer: Word | None = None
    lift: Word | None = None
    sample: Word | None = None
    equipment: Word | None = None
    date_from: datetime.date | None = None
    date_to: datetime.date | None = None
    entered_elsewhere: bool | None = None
    q: Word | None = Field(None, description="Words to search for.")


class CurveFilters(Paging):
    sample: Word | None = None
    q: Word | None = Field(None, description="Words to search for.")


class SampleFilters(Paging):
    number: Word | None = Field(None, description="In any case.")


class ToCompute(_Given):
    record: Readings


class ToComputeFor(ToCompute):
    id: UUID = Field(description="The UUID that the test has or will have. Trying it against a second curve is logged.")


class NewTest(ToCompute):
    submit: bool = False
    provisional_number: Word = ""


class Seen(_Given):
    version: int = Field(description="Of the test as you last read it.")


class WithReason(Seen):
    reason: Reason


class NewRevision(Seen):
    record: Readings
    reason: Reason = Field("", description="Needed once the test has been approved, or to clear a failure.")
    rejudge: bool = Field(False, description="Under the project's current requirements, and not the test's own.")
    submit: bool = False


class Approval(Seen):
    dry_run: bool = Field(False, description="Say which tests would be revised, and change nothing.")


class Error(BaseModel):
    code: str
    field: str | None
    message: str


class Project(BaseModel):
    id: int
    name: str
    number: str
    client: str
    units: Literal["us", "si"]
    profile: str
    layers: list[str]
    is_closed: bool = Field(description="A closed project takes no new test, unless it has a provisional number.")


class Section(BaseModel):
    name: str
    title: str
    summary: str
    obstacles: int = Field(description="How many things here block acceptance.")


class Obstacle(BaseModel):
    kind: str
    count: int
    what: str
    cleared_by: str
    covers: str | None = Field(description="The word by which an engineer's acceptance clears it, if one can.")
    ids: list[str | None] = Field(description="The numbers of the records that it keeps open.")
    tests: list[UUID] = Field(description="The same records, by UUID.")


class State(BaseModel):
    acceptable: bool = Field(description="The tests allow it, and every record is approved. False while behind.")
    changes_behind: int | None = Field(
        description="A large project is judged in the background: ask until this is 0. Null before the first time."
    )
    unapproved: int
    open_failures: list[dict[str, Any]] = Field(description="As `sheepsfoot accept --json` gives them.")
    sections: list[Section]
    obstacles: list[Obstacle] = Field(description="All that stands in the way, and what would clear each.")


class Value(BaseModel):
    value: str
    unit: str


class Finding(BaseModel):
    code: str
    severity: Literal["note", "warning", "invalid"]
    message: str


class Test(BaseModel):
    id: UUID
    number: str
    provisional_number: str
    method: str
    status: StatusName
    version: int
    verdict: Verdict
    reason: str | None = Field(description="Why it is pending, invalid or has failed.")
    findings: list[Finding]
    entered_elsewhere: bool
    record: Readings
    results: dict[str, Value]


class Acceptance(BaseModel):
    status: Literal["counts", "open", "closed", "set aside", "unknown"]
    label: str
    why: str
    is_failure: bool
    cleared_by: str | None
    unsigned: str | None = Field(description="Which records in its favor are not yet approved.")
    is_current: bool = Field(description="False while a large project is being judged again.")


class JudgedTest(Test):
    acceptance: Acceptance = Field(description="What the job makes of it. A verdict of pass may still be open.")


class Revision(BaseModel):
    number: int
    author: str
    created: datetime.datetime
    reason: str
    engine: str
    in_force: bool = Field(description="The last that was approved, or else the last.")
    result: Result


class Attachment(BaseModel):
    id: int
    name: str
    content_type: str
    caption: str
    withdrawn_because: str
    sha256: str
    file: str


class WholeTest(JudgedTest):
    revisions: list[Revision]
    attachments: list[Attachment]


class Revised(BaseModel):
    id: UUID
    project: int
    number: str
    verdict_was: Verdict
    verdict: Verdict


class Consequences(BaseModel):
    test: Test
    revised: list[Revised] = Field(description="The tests whose result changes, among those that you may see.")
    is_finished: bool = Field(description="False if they are many, and are being revised in the background.")


class Report(BaseModel):
    id: int
    number: str
    kind: str
    title: str
    issued: datetime.datetime
    preliminary: bool
    replaces: int | None
    code: str
    sha256: str
    file: str


class Method(BaseModel):
    id: str
    title: str
    group: str
    summary: str


class TestInBrief(BaseModel):
    id: UUID
    project: int = Field(description="Under which `GET /projects/{project}/tests/{id}` gives all of it.")
    number: str
    method: str
    status: StatusName
    verdict: Verdict


class Curve(TestInBrief):
    date: datetime.date | None
    sample: str
    material: str
    results: dict[str, Value] = Field(description="Its peak, and any corrected peak, as tests now use them.")


class Sample(BaseModel):
    id: int
    number: str
    project: int | None = Field(description="Null for one of the firm's own.")
    source: str
    material: str
    layer: str
    sampled: datetime.date | None
    received: datetime.date | None
    due: datetime.date | None
    ordered: list[str] = Field(description="Methods' ids. One of the firm's own tests has its name after a colon.")
    owed: list[str] = Field(description="Those of them that are still to be run.")
    status: Literal["received", "testing", "overdue", "in review", "tested", "approved", "lapsed", "rejected"]
    decided_for: str


class WholeSample(Sample):
    uscs: str | None
    aashto: str | None
    is_by_eye: bool = Field(description="Whether the class is only a visual estimate.")
    tests: list[TestInBrief]


class Curves(BaseModel):
    items: list[Curve]
    next: Next


class Samples(BaseModel):
    items: list[Sample]
    next: Next


class Projects(BaseModel):
    items: list[Project]
    next: Next


class Tests(BaseModel):
    items: list[JudgedTest]
    next: Next


class Reports(BaseModel):
    items: list[Report]
    next: Next


class Methods(BaseModel):
    items: list[Method]
    next: Next
