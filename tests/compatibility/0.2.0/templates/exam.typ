// A mock exam, then its key. It is no report on a job, so it has no letterhead.

#let data = json("data.json")
#let muted = rgb("#4f5861")
#let hairline = 0.4pt + rgb("#b8bec6")
#let caption(words) = text(size: 8pt, fill: muted, words)
#let blank(width) = box(width: width, height: 11pt, stroke: (bottom: 0.5pt))

#set document(title: data.title)
#set text(font: "Libertinus Serif", size: 10pt, number-width: "tabular")
#set par(leading: 0.5em, spacing: 0.8em)
#show heading.where(level: 1): set text(size: 15pt)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 3): set text(size: 9.5pt)
#let footer(part) = grid(
  columns: (1fr, auto),
  caption[#data.notice #data.program.],
  caption(context [#part, page #counter(page).display()]),
)
#set page(paper: data.paper, margin: (x: 48pt, y: 50pt), footer: footer[Exam])

#let numbered(it, body, gap: 8pt) = block(breakable: false, above: gap, below: gap, grid(
  columns: (26pt, 1fr), strong(it.number), body,
))

#let question(it) = if it.options.len() > 0 {
  numbered(it, gap: 11pt, {
    it.label
    let longest = calc.max(..it.options.map(option => option.len()))
    block(above: 6pt, grid(
      columns: (1fr,) * (if longest <= 22 { 4 } else if longest <= 52 { 2 } else { 1 }),
      gutter: 5pt,
      ..it.options.enumerate().map(((at, option)) => grid(columns: (13pt, 1fr), numbering("a)", at + 1), option)),
    ))
  })
} else {
  numbered(it, grid(
    columns: (1fr, 90pt, 34pt), column-gutter: 5pt,
    [#it.label #if it.guide != "" { caption[(#it.guide)] }], blank(90pt), it.unit,
  ))
}

// A list of readings breaks between them, and never inside "6 13/16 in".
#let unbroken(value) = if value.contains(", ") { value.split(", ").map(box).join(", ") } else { value }

#let squared-paper = pad(left: 26pt, top: 6pt, grid(columns: (12pt,) * 40, rows: (12pt,) * 15, stroke: hairline))

#let given(it) = {
  heading(level: 3, it.title)
  set text(size: 9pt)
  if it.headings.len() == 0 {
    grid(
      columns: (3fr, 2fr) * 2, column-gutter: 8pt, inset: (y: 3pt), stroke: (bottom: hairline),
      ..it.rows.map(((label, value)) => (text(fill: muted, label), unbroken(value))).flatten(),
    )
  } else {
    table(
      columns: (auto,) + (1fr,) * (it.headings.len() - 1), inset: 3pt, align: right + bottom,
      stroke: (bottom: hairline, rest: none),
      table.header(..it.headings.map(words => text(fill: muted, words))), ..it.rows.flatten(),
    )
  }
}

= #data.title
#v(6pt)
Name #blank(220pt) #h(1fr) Date #blank(90pt) #h(1fr) Score #blank(60pt)

#block(width: 100%, inset: 7pt, fill: rgb("#f0f2f4"))[#strong(data.notice) #data.rubric]

== Procedure
#for it in data.questions { question(it) }

// A problem stays on one page with its readings.
#for problem in data.problems {
  let body = {
    heading(level: 2, problem.title)
    for it in problem.given { given(it) }
    v(6pt)
    for it in problem.questions { question(it) }
    if problem.plots { squared-paper }
  }
  layout(size => block(above: 22pt, breakable: measure(block(width: size.width, body)).height > size.height, body))
  v(14pt)
}

#set page(footer: footer[Key])
#set text(size: 9pt)
= Key. #data.title
A line that follows correctly from the candidate's own earlier figures earns its point.

== Procedure
#for it in data.questions { numbered(it, gap: 5pt, it.solution) }

#for problem in data.problems {
  heading(level: 2, problem.title)
  for it in problem.questions {
    numbered(it, gap: 5pt, grid(columns: (2fr, 3fr), column-gutter: 8pt, text(fill: muted, it.label), it.solution))
  }
}
