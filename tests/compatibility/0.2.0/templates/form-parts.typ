// The parts of a paper form: boxes to write in, fractions, and a sheet that keeps to one page.
#import "page.typ": *
#import "amended.typ": amended
#import "signed.typ": signed-by

#let rule = 0.5pt + ink
#let stamp = data.at("stamp", default: none)
#let small(words) = text(size: 7.5pt, words)
#let or-space(value) = if value == "" { hide[0] } else { strong(value) }

// What was entered is bold, on a line that a pen can use where nothing was.
#let on-line(value, width: 100%, at: left) = box(
  width: width, stroke: (bottom: rule), inset: (x: 2pt), outset: (bottom: 2.5pt), align(at, or-space(value)),
)
#let field(label, value) = grid(columns: (auto, 1fr), column-gutter: 3pt, align: bottom, label, on-line(value))
#let over(label, value) = { block(below: 5pt, on-line(value)); caption(label) }
#let row(columns, ..cells) = grid(columns: columns, column-gutter: 10pt, row-gutter: 8pt, align: bottom, ..cells)
#let cell(label, value) = { caption(label); h(4pt); or-space(value) }
#let tick(label) = [#box(width: 7pt, height: 7pt, stroke: rule) #label]

#let fraction(above, below, width: auto) = grid(
  columns: (width,), align: center, inset: (x: 2pt, y: 2.5pt), above, grid.hline(stroke: rule), below,
)
#let figures(above, below, width: 76pt) = fraction(or-space(above), or-space(below), width: width)

#let band(words) = block(
  width: 100%, fill: shade, inset: 3pt, stroke: (y: rule), above: 7pt, below: 5pt, sticky: true, align(center, strong(words)),
)
#let boxes(..parts) = table(stroke: rule, inset: (x: 3pt, y: 3.2pt), align: horizon, ..parts)
#let across(count, words) = table.cell(colspan: count, fill: shade, align: center, strong(words))
#let figure-cell(value) = table.cell(align: center + horizon, or-space(value))
#let padded(items, least, with: "") = items + (with,) * calc.max(0, least - items.len())

#let form-title(title, name, agency, more: none) = block(below: 8pt, grid(
  columns: (1fr, auto), column-gutter: 10pt, align: (left + horizon, right + horizon),
  { text(size: 13pt, weight: "bold", title); if more != none { linebreak(); more } },
  box(stroke: rule, inset: 4pt)[Follows *#name* \ #small[Not an official form of #agency]],
))

#let contract() = if stamp.contract != "" or stamp.project == "" { stamp.contract } else { "Project " + stamp.project }
#let job-stamp() = (stamp.contract, stamp.project, stamp.county).filter(it => it != "").join("\n", default: "")

// A result is told by its word and its weight as well as its color.
#let outcome-word(it) = text(weight: "bold", size: 10.5pt, fill: if it.is_bad { alarm } else { ink }, upper(it.word))

#let notes-of(notes) = text(size: 8.5pt, for (label, words) in notes {
  block(spacing: 4pt)[#if label != "Remarks" { text(fill: muted, label + ":") } #words]
})

#let to-sign(role, name: none) = row(
  if name == none { (3fr, 1fr) } else { (2fr, 2fr, 1fr) },
  ..if name != none { (over(role + ", printed name", name),) }, over(role + ", signature", ""), over("Date", ""),
)

// What the logbook has on record. It stands in for none of the form's own signatures.
#let on-record(it) = {
  let (signed, signatures) = (it.at("signed", default: ()), it.at("signatures", default: ()))
  if signed.len() + signatures.len() > 0 {
    block(above: 7pt, width: 100%, grid(
      columns: (3fr, 2fr), column-gutter: 12pt, align: bottom,
      text(size: 7.5pt, signed.map(((label, words)) => [#text(fill: muted, label + ":") #words]).join(linebreak())),
      signed-by(signatures, abreast: 1, height: 20pt),
    ))
  }
}

// `body` takes the notes. It is shrunk a little to fit its page, and notes too long for that go on the next.
#let one-page(notes, body) = layout(page => {
  let taken = if amended != none and here().page() == 1 { measure(block(width: page.width, amended)).height + 14pt } else { 0pt }
  let set-at(factor, shown) = block(width: page.width / factor, { set text(size: 9pt); body(shown) })
  let fitting(factors, shown) = factors.find(it => measure(set-at(it, shown)).height * it <= page.height - taken - 1pt)
  let fitted(factor, shown) = block(breakable: false, scale(factor * 100%, origin: top + left, reflow: true, set-at(factor, shown)))
  let factor = fitting((1, 0.97, 0.94, 0.91, 0.88, 0.85, 0.82), notes-of(notes))
  if factor != none { return fitted(factor, notes-of(notes)) }
  let pointer = if notes.len() > 0 { strong[See the next page.] }
  let factor = fitting((1, 0.94, 0.88, 0.82, 0.76, 0.7), pointer)
  if factor == none { set-at(1, pointer) } else { fitted(factor, pointer) }
  if notes.len() > 0 {
    colbreak(weak: true)
    heading(level: 2)[Remarks, continued from the form]
    notes-of(notes)
  }
})

#let remarks-box(shown, least: 30pt) = block(width: 100%, stroke: rule, inset: 4pt, above: 6pt, grid(
  columns: (0pt, 1fr), box(height: least), { block(below: 4pt, caption[Remarks]); shown },
))
