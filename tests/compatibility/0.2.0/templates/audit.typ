// Someone else's report, worked again: what changes a verdict, what is merely wrong, and then every test.
#import "page.typ": *
#show: report.with("Audit of reported test results", landscape: true)
#show heading.where(level: 2): set block(above: 15pt)

#let is-alarming(verdict) = lower(verdict) in ("fail", "invalid", "doubtful")
#let verdict(word) = if word in ("pass", "valid", "not judged") { word } else {
  text(weight: "bold", fill: if is-alarming(word) { alarm } else { ink }, upper(word))
}
#let whole(body) = table.cell(breakable: false, body)
#let words(it) = table.cell(breakable: it.len() > 600, it)

// Each column is a heading, a width and an alignment.
#let rows-of(columns, rows, above: none, size: 9pt) = {
  set text(size: size)
  let headings = columns.map(it => table.cell(fill: shade, align: it.at(2) + bottom, text(size: size - 1pt, weight: "bold", it.first())))
  let first = if above == none { () } else { (table.cell(colspan: columns.len(), inset: (x: 0pt, y: 4pt), stroke: none, above),) }
  table(
    columns: columns.map(it => it.at(1)),
    align: columns.map(it => it.at(2) + top),
    inset: (x: 4pt, y: 3pt),
    stroke: (bottom: hairline, rest: none),
    table.header(..first, ..headings),
    ..rows.flatten(),
  )
}

// As wide as its longest text, within bounds. A test's name is long where it must say which file it is in.
#let fitted(texts, most) = calc.clamp(calc.max(0, ..texts.map(str.len)) * 4.9 + 10, 50, most) * 1pt
#let test-column(items) = ("Test", fitted(items.map(it => it.test), 230), left)
#let place-column(items) = if items.any(it => it.location != "") {
  (("Location", fitted(items.map(it => it.location), 170), left),)
} else { () }

#let notes(title, items, lead: none) = if items.len() > 0 {
  heading(level: 2, title)
  if lead != none { block(sticky: true, lead) }
  text(size: 9pt, list(..items))
}

= Audit of reported test results
#block(
  width: 100%, inset: 8pt, fill: shade, breakable: false,
  stroke: if data.changes.len() > 0 { 1.4pt + alarm } else { hairline },
  {
    par(text(size: 12pt, weight: "bold", fill: if data.changes.len() > 0 { alarm } else { ink }, data.finding))
    par(data.summary)
  },
)
#pairs(data.facts, abreast: 1)

#if data.changes.len() > 0 {
  heading(level: 2)[Changed verdicts]
  let place = place-column(data.changes)
  rows-of(
    (test-column(data.changes), ..place, ("Reported", 56pt, left), ("Recomputed", 62pt, left), ("Why", 3fr, left)),
    data.changes.map(it => (
      whole(strong(it.test)),
      ..if place.len() > 0 { (words(it.location),) },
      words(it.reported), whole(verdict(it.recomputed)), words(it.why),
    )),
  )
}

#if data.groups.len() > 0 {
  heading(level: 2)[Wrong numbers, by likely cause]
  let numbers = data.groups.map(it => it.numbers).flatten()
  let (test, place) = (test-column(numbers), place-column(numbers))
  for group in data.groups {
    block(breakable: group.numbers.len() > 6, spacing: 6pt, rows-of(
      (test, ..place, ("Result", 1fr, left), ("Reported", 70pt, right), ("Recomputed", 70pt, right)),
      group.numbers.map(it => (
        whole(strong(it.test)),
        ..if place.len() > 0 { (words(it.location),) },
        words(it.label), words(it.reported), whole(strong(it.recomputed)),
      )),
      above: emph(group.cause),
    ))
  }
}

#notes([Not judged], data.unjudged)
#notes([Not computed], data.errors)
#notes([Warnings], data.warnings)
#notes([How the source was read], data.notices)
#notes([Conventions], data.conventions, lead: [These change no verdict, and are not counted as differences.])

// Words share the width that the numbers leave. Without any, the columns spread evenly.
#let test-columns(it) = {
  let longest = range(it.headings.len()).map(at => calc.max(..it.rows.map(row => row.at(at).len())))
  let has-prose = longest.any(length => length > 16)
  it.headings.enumerate().map(((at, name)) => {
    let width = if longest.at(at) > 16 { calc.min(longest.at(at), 60) * 1fr } else if has-prose { auto } else { 1fr }
    let title = if it.headings.len() > 8 { name.replace(" ", "\n") } else { name.replace(" (", "\n(") }
    (title, width, if at in it.numeric { right } else { left })
  })
}

#for (number, each) in data.tests.enumerate() {
  let cell(at, it) = {
    let name = each.headings.at(at)
    if name == "Verdict" { whole(verdict(it)) } else if name == "Audit" { whole(strong(it)) } else { words(it) }
  }
  block(breakable: each.rows.len() > 6, width: 100%, above: 15pt, {
    if number == 0 { heading(level: 1, text(size: 12pt)[Every test]) }
    heading(level: 3, text(size: 9.5pt, each.title))
    rows-of(test-columns(each), each.rows.map(row => row.enumerate().map(((at, it)) => cell(at, it))), size: 8.5pt)
  })
}

#block(breakable: false, above: 12pt, width: 100%, {
  caption[
    This audit checks the report's arithmetic and verdicts against its own readings. It cannot show that the readings
    are true. A cause is a slip that would give the printed figure, and is for the testing firm to confirm.
  ]
  v(22pt)
  grid(
    columns: (3fr, 1fr) * 2, column-gutter: 10pt,
    blank[Audited by], blank[Date], blank[Reviewed by], blank[Date],
  )
})
