// A final letter: the letter itself, with its place for the seal, and then its tables and maps.
#import "page.typ": *
#import "maps.typ": maps
#import "signed.typ": signed-by
#import "flow.typ": is-long
#show: report.with(data.title)

#let part(title) = block(sticky: true, above: 13pt, below: 6pt, {
  show heading: it => text(size: 10.5pt, weight: "bold", it.body)
  heading(level: 2, title)
})

#let prose(words) = for each in words.split(regex("\n\\s*\n")) { par(each) }

// It comes before anything of any length that the engineer typed, so that it is always on the first page.
#let not-shown-to-conform = block(width: 100%, inset: 9pt, above: 12pt, below: 12pt, stroke: 1.6pt + alarm, breakable: false, {
  text(size: 12pt, weight: "bold", fill: alarm)[The work is not shown to conform.]
  set text(size: 9.5pt)
  par[This letter is not a statement of conformance, whatever else it says. Within its scope, the record shows #data.open.tally.]
  list(spacing: 5pt, ..data.open.items)
  if not data.open.is_whole { par[Table 1 lists all that is open.] }
})

#let is-partial = data.reach.first.len() > 0
#let not-covered = block(width: 100%, inset: 9pt, above: 12pt, below: 12pt, stroke: 1pt, breakable: false, {
  text(size: 12pt, weight: "bold")[This letter does not cover all of the fill.]
  set text(size: 9.5pt)
  par[It is not a statement that the places below are complete to finished grade, whatever else it says.]
  list(spacing: 5pt, ..data.reach.first.map(it => it.narrative))
  if data.reach.more > 0 { par[“Extent of the testing” lists #data.reach.more more.] }
})

#let enclosures-and-copies = {
  set text(size: 9pt)
  let count = data.tables.len()
  let enclosures = (
    if count == 1 [Table 1] else if count == 2 [Tables 1 and 2] else if count > 2 [Tables 1 to #count],
    if data.maps.len() > 0 [Test location map#if data.maps.len() > 1 [s]],
  ).filter(it => it != none)
  let lists = (("Enclosures:", enclosures), ("Copies:", data.copies.map(it => it.narrative))).filter(((_, items)) => items.len() > 0)
  grid(columns: (auto, 1fr), column-gutter: 10pt, row-gutter: 6pt, ..lists.map(((label, items)) => (label, items.join("; "))).flatten())
}

#let closing-block = block(breakable: false, above: 16pt, width: 100%, grid(
  columns: (1fr, 150pt), column-gutter: 30pt,
  {
    [Respectfully submitted,]
    if firm.name != "" { linebreak(); strong(firm.name) }
    block(height: 64pt, align(bottom, signed-by(data.signatures, role: "", abreast: 1, height: 40pt)))
    enclosures-and-copies
  },
  rect(width: 150pt, height: 150pt, stroke: (paint: muted, thickness: 0.4pt, dash: "dotted"), align(center + bottom, caption[Engineer's seal])),
))

#let enclosed(it, number) = {
  let count = it.headings.len()
  let longest(at) = calc.max(..it.rows.map(row => row.at(at).len()))
  let width(at) = if it.kinds.at(at) == "prose" or longest(at) > 24 { calc.clamp(longest(at), 18, 60) * 1fr } else { auto }
  let title(at) = {
    let words = it.headings.at(at)
    strong(if it.kinds.at(at) == "figure" { words.replace(regex(" (\\w+)$"), found => "\n" + found.captures.first()) } else { words })
    if it.units.at(at) != "" [ \ (#it.units.at(at))]
  }
  let cell(row, y, at) = {
    let words = row.at(at)
    let tells = it.headings.at(at) in ("Result", "What closed it")
    table.cell(breakable: is-long(row), if tells and y in it.open { text(weight: "bold", fill: alarm, words) } else { words })
  }
  block(breakable: it.rows.len() > 5 or it.rows.any(is-long), width: 100%, above: 16pt, {
    set text(size: 8pt)
    set par(leading: 0.42em)
    table(
      columns: range(count).map(width),
      inset: (x: 3.5pt, y: 3.2pt),
      stroke: (_, y) => if y > 0 { (bottom: hairline) },
      fill: (_, y) => if y == 1 { shade },
      align: (x, y) => (if it.kinds.at(x) == "figure" and y > 0 { center } else { left }) + (if y == 1 { bottom } else { top }),
      table.header(
        table.cell(colspan: count, inset: (x: 0pt, bottom: 5pt), text(size: 10pt, weight: "bold")[Table #number. #it.title]),
        ..range(count).map(title),
      ),
      ..it.rows.enumerate().map(((y, row)) => range(count).map(at => cell(row, y, at))).flatten(),
    )
    if it.note != "" { block(above: 4pt, it.note) }
  })
}

#pad(x: 24pt, {
  set text(size: 10.5pt)
  set par(leading: 0.55em, spacing: 0.95em)
  v(4pt)
  par(data.dated)
  par(data.to.narrative)
  grid(
    columns: (auto, 1fr), column-gutter: 10pt,
    strong[Subject:], { strong(data.title); for line in data.subject { linebreak(); line.narrative } },
  )
  if not data.conforms { not-shown-to-conform }
  if is-partial { not-covered }
  if data.references.len() > 0 {
    set text(size: 9.5pt)
    block(above: 10pt, grid(columns: (auto, 1fr), column-gutter: 10pt, strong[References:], enum(spacing: 5pt, ..data.references.map(it => it.narrative))))
  }
  v(2pt)
  par(data.opening.narrative)
  if data.amendment != "" { par[*Amendment.* #data.amendment] }
  if data.services.narrative != "" { part[Scope of services]; prose(data.services.narrative) }
  if data.results != "" or data.requirements.len() > 0 {
    part[Results]
    par(data.results)
    if data.requirements.len() > 0 {
      block(sticky: true)[The tests were held to these requirements:]
      text(size: 9.5pt, list(spacing: 5pt, ..data.requirements))
    }
  }
  if data.reach.rest.len() > 0 {
    part[Extent of the testing]
    text(size: 9.5pt, list(spacing: 5pt, ..data.reach.rest.map(it => it.narrative)))
  }
  part[Opinion]
  if is-partial { block(sticky: true, strong[This opinion is of the tested fill only. It does not extend to the fill that this letter lists as untested or not covered.]) }
  if not data.conforms { block(sticky: true, strong[The work is not shown to conform, for the reasons on the first page. Nothing below changes that.]) }
  // The signature never stands on a page without some of the letter.
  let (..earlier, last) = data.opinion.split(regex("\n\\s*\n"))
  for each in earlier { par(each) }
  block(sticky: last.len() < 1500, par(last))
  closing-block
})

#if data.tables.len() > 0 { pagebreak() }
#for (at, it) in data.tables.enumerate() { enclosed(it, at + 1) }
#maps(data.maps)
