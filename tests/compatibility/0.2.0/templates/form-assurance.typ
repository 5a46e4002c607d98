// An assurance visit. NCDOT's manual says what M&T Form 901 and the assessment hold, and pictures neither.
#import "form-parts.typ": *

#let head(words, ..span) = table.cell(fill: shade, align: center + horizon, ..span, text(size: 8pt, weight: "bold", words))
#let rating(it) = outcome-word((word: it.rating + if it.is_open { ", open" }, is_bad: it.is_open))

#let mt-901(it) = {
  set text(size: 9pt)
  form-title("Report of an assurance visit", "M&T Form 901", "NCDOT")
  row((1.5fr, 1.2fr, 1fr), field("Contract", contract()), field("County", stamp.county), field("Date of visit", it.date))
  band[Tests made]
  boxes(
    columns: (46pt, 1.2fr, 1.2fr, 1.2fr, 56pt, 1fr, 74pt),
    table.header(..([Test no.], [Type of test], [Material], [Location], [Acceptance test], [Result], [Rating]).map(head)),
    ..it.tests.map(test => (
      ..(test.assurance.id, test.assurance.method, test.material, test.assurance.place, test.acceptance.id, test.assurance.result).map(or-space),
      rating(test),
    )).flatten(),
    ..padded((), 3 - it.tests.len(), with: ("",) * 7).flatten().map(or-space),
  )
  band[Samples taken]
  boxes(
    columns: (1fr, 2fr, 2fr),
    table.header(..([Sample no.], [Material], [Location]).map(head)),
    ..padded(it.samples, 3, with: ("",) * 3).flatten().map(or-space),
  )
  block(breakable: false, {
    remarks-box(none, least: 60pt)
    v(18pt)
    to-sign("Assurance technician", name: it.assurance_by)
    v(18pt)
    to-sign("Project technician or resident engineer", name: it.project_by)
    small[Whoever signs for the project knows of these tests and samples, and finds the results reasonable. A copy stays in the project's files.]
    on-record(it)
  })
}

#let assessment(it) = {
  let notes = (("Not rated", it.why_unrated), ("Investigation", it.investigation), ("Remarks", it.remarks))
  one-page(notes.filter(note => note.last() != ""), notes => {
    form-title("Conventional density assessment", "Section 12 of the density manual", "NCDOT")
    row((1.5fr, 1.2fr, 1.8fr), field("Contract", contract()), field("County", stamp.county), field("Type of material", it.material))
    v(4pt)
    let both(label, name) = (label, or-space(it.assurance.at(name)), or-space(it.acceptance.at(name)))
    boxes(
      columns: (110pt, 1fr, 1fr),
      head[], head[Assurance test], head[Acceptance test],
      ..both([Test no.], "id"), ..both([Type of test], "method"), ..both([Date], "date"), ..both([Location], "place"),
      ..both([Technician], "technician"), ..both([Certification no.], "certificate"), ..both([Result], "result"),
    )
    band[Correlation]
    let properties = ([In-place dry density], [Estimated optimum moisture], [AASHTO dry density], [Percent compaction])
    boxes(
      columns: (120pt, 1.4fr, 1.4fr, 1.1fr, 1fr, 0.8fr, 0.8fr, 1.2fr),
      ..([Property], [Assurance], [Acceptance], [Difference]).map(head.with(rowspan: 2)),
      head([Confidence limits, ±], colspan: 3), head([Rating], rowspan: 2), ..([Excellent], [Good], [Fair]).map(head),
      ..properties.zip(it.rows).map(((label, cells)) => (label, ..cells.map(figure-cell))).flatten(),
    )
    align(right)[Rating of the pair: #rating(it)]
    band[The project technician's ability to run the test]
    block(inset: (y: 3pt))[#tick[Satisfactory] #h(20pt) #tick[Unsatisfactory]]
    remarks-box(notes, least: 70pt)
    v(18pt)
    to-sign("Assurance technician", name: it.assurance.technician)
    on-record(it)
  })
}
