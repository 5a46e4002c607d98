// After NCDOT's M&T Form 520. It is the firm's own record, with no client and no report number.
#import "form-parts.typ": *
#import "firm-page.typ": firm-page
#show: firm-page.with("Conventional density: on-the-job training checklist")

#let it = data.training
#let head(words) = table.cell(fill: shade, align: center + horizon, text(size: 8.5pt, weight: "bold", words))

#form-title(none, "M&T Form 520", "NCDOT", more: [Certification: *#it.certification*])
#row((3fr, 2fr), field("Technician", it.name), field("Last four digits of SSN", ""))
#row((2fr, 3fr), field("Division (NCDOT)", ""), field("Company (if not NCDOT)", firm.name))
#row((3fr, 2fr), field("Contact person", ""), field("Phone", ""))

#band[Before field certification]
- Run the practice tests below while a certified, experienced technician watches. Finish them and ask for field certification within three months.
- Have the equipment that the manual lists, in good order.
- Send this checklist and copies of the test reports to the technical trainer.

#boxes(
  columns: (70pt, 74pt, 50pt, 1fr, 90pt, 64pt), inset: (x: 4pt, y: 5pt),
  table.header(..([Type of test], [Date performed], [Trainee's initials], [\*Observed by], [Their certification no.], [Report no.]).map(head)),
  ..it.practices.map(((test, date, observer, certificate, report)) => (test, ..(date, "", observer, certificate, report).map(or-space))).flatten(),
)
#small[\*As observer, I state that this technician did each task listed, by NCDOT's procedures and under a certified technician. They have the equipment, know the manual, and can do the calculations and fill in the reports.]

#small[\*\*As final reviewer, I state that this training is complete, and that the technician has all of the equipment needed.]

#v(14pt)
#row((1fr, 2fr, 2fr), over("Date", it.signed_on), over("**Supervisor, printed name", it.supervisor), over("**Supervisor, signature", ""))

#band[Field certification]
#if it.assessments.len() > 0 {
  boxes(columns: (74pt, 1fr, 110pt), ..([Date], [Trainer], [Rating]).map(head), ..it.assessments.flatten().map(or-space))
}
#caption[Status:] *#it.status*
