"""Every form that the tests in some files can fill."""

from collections.abc import Sequence

from sheepsfoot.core.errors import InputError, first_few
from sheepsfoot.core.sheet.worksheet import Worksheet
from sheepsfoot.engine.result import to_dict
from sheepsfoot.files.documents.letterhead import Details
from sheepsfoot.methods.ids import PROCTOR
from sheepsfoot.reports.agency import assurance_visit, comparison_book
from sheepsfoot.reports.agency.catalog import CALIFORNIAS, form_body, form_for
from sheepsfoot.reports.agency.certificates import Certificates
from sheepsfoot.reports.agency.filled import Boxes, Filled, Heading, Known
from sheepsfoot.reports.job.file_statuses import job_of, statuses_of
from sheepsfoot.reports.worksheet.pages import worksheet_page

_NO_FORM = (
    "None of these tests has an agency's form. There are forms for NCDOT's tests and curves, and for California "
    "Tests 216 and 231. Choose --report worksheets."
)


def forms_report(sheets: Sequence[Worksheet], details: Details) -> Boxes:
    """Each test's own form, then the comparison book, and then each assurance visit."""
    if not sheets:
        raise InputError("no-tests", _NO_FORM)
    project = details.project or first_few(sheet.about.project for sheet in sheets)
    heading = Heading(details.contract or "", details.county or "", project)
    job, statuses = job_of(sheets), statuses_of(sheets)
    certificates, pages = Certificates(job), []
    under_ncdot = not any(sheet.method.id in CALIFORNIAS for sheet in sheets)
    for sheet, entry in zip(sheets, job.records, strict=True):
        if (form := form_for(entry, under_ncdot=under_ncdot)) and not sheet.record.is_listed_curve:
            references = [to_dict(link.sheet) for link in sheet.references if link.sheet]
            chart = worksheet_page(sheet, details)["chart"] if entry.method == PROCTOR else None
            known = Known(statuses.get(sheet), certificates.of(entry), references, (), chart)
            pages.append(form.page(Filled(to_dict(sheet), known)))
    by_key = {entry.key: statuses[sheet] for sheet, entry in zip(sheets, job.records, strict=True) if sheet in statuses}
    if comparison_book.comparisons(job):
        pages.append(comparison_book.book_page(job, by_key))
    for rated in assurance_visit.visits(job).values() if under_ncdot else ():
        pages += assurance_visit.visit_pages(job, rated, by_key)
    if not pages:
        raise InputError("no-tests", _NO_FORM)
    return form_body(heading, pages)
