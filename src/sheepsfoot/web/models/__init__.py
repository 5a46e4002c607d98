"""The logbook's tables, one file for each subject."""

from sheepsfoot.web.models.firm import Equipment, Firm, FirmTest, Token, User
from sheepsfoot.web.models.judgments import Judgment, JudgmentPart
from sheepsfoot.web.models.mail import FailedMail
from sheepsfoot.web.models.plans import Area, AreaKind, PlanSheet, SheetRevision
from sheepsfoot.web.models.projects import Day, Event, Membership, Project, Role, Rules, SavedSpecification, SitePlan
from sheepsfoot.web.models.receipts import Receipt
from sheepsfoot.web.models.rechecks import Recheck, RecheckedTest
from sheepsfoot.web.models.records import Attachment, Counter, CurveTrial, Record, Reliance, Remark, Revision, Status
from sheepsfoot.web.models.reports import Report, ShareLink
from sheepsfoot.web.models.samples import Sample
from sheepsfoot.web.models.transfers import SavedMapping, Task
from sheepsfoot.web.models.unfinished import UnfinishedPhoto, UnfinishedTest
from sheepsfoot.web.models.visits import SiteVisit

__all__ = [
    "Area",
    "AreaKind",
    "Attachment",
    "Counter",
    "CurveTrial",
    "Day",
    "Equipment",
    "Event",
    "FailedMail",
    "Firm",
    "FirmTest",
    "Judgment",
    "JudgmentPart",
    "Membership",
    "PlanSheet",
    "Project",
    "Receipt",
    "Recheck",
    "RecheckedTest",
    "Record",
    "Reliance",
    "Remark",
    "Report",
    "Revision",
    "Role",
    "Rules",
    "Sample",
    "SavedMapping",
    "SavedSpecification",
    "ShareLink",
    "SheetRevision",
    "SitePlan",
    "SiteVisit",
    "Status",
    "Task",
    "Token",
    "UnfinishedPhoto",
    "UnfinishedTest",
    "User",
]
