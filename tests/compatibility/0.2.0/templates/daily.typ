// The day's report: what was required, what was found, and who approved it. The photos and the map follow.
#import "page.typ": *
#import "amended.typ": amended
#import "maps.typ": maps
#import "signed.typ": signed-by
#import "tables.typ": accent, notes, records, rule, section
#show: report.with(data.title)
#set text(size: 9pt)

#let form = data.form
#let signed = data.at("signed", default: ())
#let writer = signed.filter(it => it.first() == "Narrative by").map(it => "by " + it.last()).at(0, default: "")

#amended
#block(below: 8pt, grid(
  columns: (auto, 1fr), column-gutter: 16pt, align: (left + bottom, right + bottom),
  {
    show heading: it => text(size: 16pt, weight: "bold", fill: accent, it.body)
    heading(level: 1, data.title)
  },
  text(size: 11.5pt, weight: "bold", form.date),
))

#let fact((label, words)) = (text(size: 8pt, fill: muted, label), words)
#let is-brief((_, words)) = words.len() <= 100
#let brief = form.facts.filter(is-brief)
#grid(
  columns: (auto, 1fr, auto, 1fr), column-gutter: (6pt, 12pt, 6pt), row-gutter: 4.5pt,
  ..brief.map(fact).flatten(),
  ..if calc.odd(brief.len()) { ([], []) },
  ..form.facts.filter(it => not is-brief(it)).map(fact).map(((label, words)) => (label, grid.cell(colspan: 3, words))).flatten(),
)

#let summary = block(
  above: 8pt, width: 100%, inset: (x: 7pt, y: 5.5pt), fill: shade, sticky: true,
  stroke: (left: 2.5pt + if form.is_open { alarm } else { accent }),
  text(size: 9.5pt, weight: "bold", form.summary),
)

#let listed(title, items, aside: "") = if items.len() > 0 {
  ((reserve: 0pt) => { section(title, aside: aside); notes(items, reserve: reserve) },)
} else { () }

#let tables(some) = some.map(it => records.with(it))

#let parts = (
  ..listed("Specification", form.specifications, aside: form.specified_by),
  ..tables(form.curves + form.tests + form.inspections + form.observations),
  ..listed("Notes on the results", form.notes, aside: form.as_of),
  ..tables(form.counts + form.others),
  ..listed("Not computed", data.errors.map(it => ("", it))),
  ..listed("Narrative", form.narrative.map(it => ("", it)), aside: writer),
)

#let signatures = data.at("signatures", default: ()).map(it => (..it, at: it.at("at").replace(" ", "\u{a0}")))
#let small-print = text(size: 7.5pt, grid(
  columns: (auto, 1fr), column-gutter: 7pt, row-gutter: 4pt,
  ..(form.small_print + signed.filter(it => it.first() not in ("Approved by", "Narrative by")))
    .map(((label, words)) => (text(fill: muted, label), words)).flatten(),
))
#let ending = block(width: 100%, inset: (top: 5pt), stroke: (top: rule), {
  if signatures.len() > 0 {
    grid(columns: (1fr, 170pt), column-gutter: 16pt, align: (top, bottom), small-print, pad(top: 6pt, signed-by(signatures, abreast: 1)))
  } else {
    small-print
    if "signed" not in data { block(above: 26pt, breakable: false, signature-lines()) }
  }
})

#summary
#for part in parts.slice(0, calc.max(0, parts.len() - 1)) { part() }
#block(above: 11pt, layout(space => {
  let height = measure(block(width: space.width, ending)).height
  let reserve = if parts.len() > 0 and height < 260pt { height + 11pt } else { 0pt }
  if parts.len() > 0 { block(below: 0pt, parts.last()(reserve: reserve)) }
  v(9pt - reserve)
  block(above: 0pt, ending)
}))

#let photo(it, height) = block(width: 100%, height: height, fill: shade, layout(space => {
  let natural = measure(image(bytes(it.image), format: "svg"))
  let width = calc.min(space.width, natural.width * (height / natural.height))
  block(width: 100%, height: height, align(center + horizon, image(bytes(it.image), format: "svg", width: width)))
}))

#let photos = data.at("photos", default: ())
#if photos.len() > 0 {
  section("Photos", aside: data.photos_note)
  let abreast = if photos.len() > 6 { 3 } else { 2 }
  for row in photos.chunks(abreast) {
    block(breakable: false, above: 4.5pt, below: 10pt, grid(
      columns: (1fr,) * abreast, column-gutter: 10pt, row-gutter: 4pt,
      ..row.enumerate().map(((x, it)) => (
        grid.cell(x: x, y: 0, photo(it, 376pt / abreast)),
        grid.cell(x: x, y: 1, text(size: 8pt)[*#it.label* #it.caption]),
      )).flatten(),
    ))
  }
} else if data.at("photos_note", default: "") != "" { par(data.photos_note) }
#show heading: set text(fill: accent)
#maps(data.at("maps", default: ()))
