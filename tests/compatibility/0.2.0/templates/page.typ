// The letterhead, the footer and the parts that every report shares.
// Text comes from data.json as strings, so nothing that a user typed is ever read as markup.

#import "flow.typ"

#let data = json("data.json")
#let firm = data.firm
#let job = data.job
// Only a report that the logbook issues has this: its code, and whether it is preliminary or replaces another.
#let issue = job.at("issue", default: none)

#let ink = rgb("#1b1f24")
#let muted = rgb("#4f5861")
#let hairline = 0.4pt + rgb("#b8bec6")
#let shade = rgb("#f0f2f4")
#let alarm = rgb("#a3211a")
#let is-bad(verdict) = verdict in ("fail", "invalid", "in doubt") or verdict.ends-with(regex(",\\sopen"))

// A page that comes loose still says which test it belongs to.
#let current-test = state("test", "")

#let caption(words) = text(size: 7.5pt, fill: muted, words)

// In the letterhead. One that is longer is printed whole above the report.
#let longest-name = 320

#let letterhead = {
  grid(
    columns: (auto, 1fr, auto),
    align: horizon,
    if firm.logo != none { pad(right: 10pt, box(image(firm.logo, height: 38pt), height: 38pt)) },
    {
      text(size: 13pt, weight: "bold", firm.name)
      for line in firm.address { linebreak(); caption(line) }
    },
    pad(left: 10pt, align(right, text(size: 8.5pt)[
      Report no. #if job.number == "" { box(width: 60pt, stroke: (bottom: hairline)) } else { strong(job.number) } \
      Issued #job.issued \
      #context [Page #counter(page).display() of #counter(page).final().first()]
    ])),
  )
  v(-4pt)
  grid(
    columns: (auto, 1fr, auto, 1.4fr),
    column-gutter: 5pt,
    inset: (y: 4pt),
    align: horizon,
    stroke: none,
    grid.hline(stroke: 1pt + ink),
    caption[Client], flow.shortened(job.client, longest-name), caption[Project], flow.shortened(job.project, longest-name),
    grid.hline(stroke: hairline),
  )
  if issue != none and (issue.preliminary or issue.replaces != "") {
    block(above: 4pt, width: 100%, inset: 4pt, stroke: if issue.preliminary { 1pt + alarm } else { hairline }, {
      if issue.preliminary { text(fill: alarm)[*PRELIMINARY.* An engineer has not approved all that this report holds.]; h(1fr) }
      if issue.replaces != "" [*Amended.* It replaces report #issue.replaces.]
    })
  }
}

#let report(title, landscape: false, body) = {
  set document(title: title)
  set text(font: (firm.font, "Libertinus Serif").filter(it => it != none), size: 9.5pt, fill: ink, number-width: "tabular")
  set par(leading: 0.5em, spacing: 0.8em)
  // A very long word must be able to break, or it runs into the next column.
  show regex("[!-~]{30,}"): word => word.text.clusters().chunks(14).map(piece => box(piece.join())).join()
  show heading.where(level: 1): set text(size: 14pt)
  show heading.where(level: 2): set text(size: 10pt)
  show heading: set block(above: 11pt, below: 5pt)
  let (short, long) = if job.paper == "a4" { (210mm, 297mm) } else { (8.5in, 11in) }
  let (width, height) = if landscape { (long, short) } else { (short, long) }
  let origin = caption(context { if current-test.get() != "" [#current-test.get() ]; [Computed by #job.program.] })
  let footer = if issue == none {
    grid(columns: (1fr, auto), column-gutter: 12pt, caption(firm.footer), origin)
  } else if not issue.at("is_reachable", default: true) {
    grid(
      columns: (1fr, auto), column-gutter: 8pt, align: (left + horizon, right + horizon),
      { if firm.footer != "" { caption(firm.footer); linebreak() }; origin },
      [#caption[The laboratory can confirm this report] \ #caption[with the code] #strong(issue.code)],
    )
  } else {
    grid(
      columns: (1fr, auto, auto), column-gutter: 8pt, align: (left + horizon, right + horizon, right),
      { if firm.footer != "" { caption(firm.footer); linebreak() }; origin },
      link(issue.link, [#caption[Check this report at #issue.address] \ #caption[with the code] #strong(issue.code)]),
      image(bytes(issue.qr), format: "svg", width: 44pt),
    )
  }
  // Long names make the letterhead taller, so the margins are measured.
  context {
    let tall(part) = measure(block(width: width - 84pt, part)).height
    set page(
      width: width, height: height,
      margin: (x: 42pt, top: tall(letterhead) + 42pt, bottom: tall(footer) + if issue == none { 34pt } else { 28pt }),
      header: letterhead, header-ascent: 10pt,
      footer: footer, footer-descent: 8pt,
      foreground: if issue != none and issue.at("preview", default: false) {
        rotate(-30deg, text(size: 54pt, weight: "bold", fill: alarm.transparentize(84%))[PREVIEW, NOT ISSUED])
      },
    )
    for (label, name) in (("Client", job.client), ("Project", job.project)) {
      if name.clusters().len() > longest-name { par[#caption(label) #name] }
    }
    body
  }
}

// Labels and values, several abreast.
#let pairs(items, abreast: 2) = if items.len() > 0 {
  grid(
    columns: (auto, 1fr) * abreast,
    column-gutter: 7pt,
    row-gutter: 4.5pt,
    ..items.map(((label, value)) => (
      layout(size => box(width: calc.min(130pt, measure(text(size: 8.5pt, label)).width), text(size: 8.5pt, fill: muted, label))),
      value,
    )).flatten(),
  )
}

// A verdict is told by its word and its weight as well as its color, so a photocopy loses nothing.
#let result(verdict) = if verdict in ("pass", "valid") { verdict } else {
  text(weight: "bold", fill: if is-bad(verdict) { alarm } else { ink }, upper(verdict))
}

#let listing(it, size: 9pt, stretch: ()) = {
  if it.headings.len() == 0 and it.rows.first().len() == 2 {
    return heading(level: 2, it.title) + pairs(it.rows)
  }
  let count = it.rows.first().len()
  let named(at) = it.headings.at(at, default: "")
  let longest(at) = calc.max(..it.rows.map(row => row.at(at).len()))
  // Columns of words share the spare width. Without any, the numbers spread evenly.
  let wordy = range(count).filter(at => at not in it.numeric and named(at) != "Result" and (longest(at) > 17 or named(at) in stretch + ("Working",)))
  let width(at) = if at in wordy { calc.clamp(longest(at), 14, 44) * 1fr } else if wordy.len() == 0 and at > 0 and at in it.numeric { 1fr } else { auto }
  let tight = count > 9
  let title(at) = {
    let words = text(size: size - 1pt, weight: "bold", named(at).replace(" (", "\n("))
    if width(at) == auto { layout(_ => box(width: calc.min(48pt, measure(words).width), words)) } else { words }
  }
  let cell(at, words) = if named(at) == "Result" and at not in it.numeric { result(words.replace(", ", ",\n")) } else if named(at) == "Clause" { caption(words) } else if named(at) == "Form" { strong(words) } else { words }
  heading(level: 2, it.title)
  set text(size: if tight { size - 0.5pt } else { size })
  table(
    columns: range(count).map(width),
    inset: (x: if tight { 3pt } else { 4pt }, y: 3pt),
    stroke: (bottom: hairline, rest: none),
    fill: (_, y) => if y == 0 and it.headings.len() > 0 { shade },
    align: (x, y) => (if x in it.numeric { right } else { left }) + (if y == 0 and it.headings.len() > 0 { bottom } else { top }),
    ..if it.headings.len() > 0 { (table.header(..range(count).map(title)),) },
    ..it.rows.map(row => row.enumerate().map(((at, words)) => table.cell(breakable: flow.is-long(row), cell(at, words)))).flatten(),
  )
}

#let computed-verdict(test) = block(
  width: 100%, inset: 7pt, fill: shade, breakable: test.reason.len() > 1500,
  stroke: if is-bad(test.verdict) { 1.4pt + alarm } else { hairline },
  {
    grid(
      columns: (auto, 1fr), column-gutter: 18pt, align: horizon,
      text(size: 15pt, weight: "bold", fill: if is-bad(test.verdict) { alarm } else { ink }, upper(test.verdict)),
      if test.headline.len() > 0 {
        grid(
          columns: test.headline.len(), column-gutter: 16pt, row-gutter: 4pt,
          ..test.headline.map(it => align(bottom, caption(it.first()))),
          ..test.headline.map(it => text(size: 11.5pt, weight: "bold", it.last())),
        )
      },
    )
    if test.reason != "" { par(test.reason) }
  },
)

// The verdict is the worksheet's own. The status is what the rest of the job makes of the test.
#let verdict-box(test) = {
  computed-verdict(test)
  let status = test.at("status", default: none)
  if status != none {
    block(width: 100%, inset: 7pt, above: 4pt, stroke: if status.is_open { 1.4pt + alarm } else { hairline }, {
      text(size: 11.5pt, weight: "bold", fill: if status.is_open { alarm } else { ink })[Status: #status.label]
      h(8pt)
      caption(status.as_of)
      par(status.words)
    })
  }
}

#let test-title(title, id) = {
  current-test.update(if id == "" { "" } else [Test #id.clusters().slice(0, calc.min(30, id.clusters().len())).join().])
  heading(level: 1, if id == "" { title } else [#title: test #id])
}

#let findings(items) = if items.len() > 0 {
  heading(level: 2)[Findings]
  set text(size: 8.5pt)
  pairs(abreast: 1, items.map(((kind, words)) => (upper(kind.first()) + kind.slice(1), if kind == "invalid" { strong(words) } else { words })))
}

#let not-computed = if data.errors.len() > 0 {
  heading(level: 2)[Not computed]
  text(size: 8.5pt, list(..data.errors))
}

// An amended report that has no test left says why.
#let withdrawn() = if issue != none and data.tests.len() == 0 {
  heading(level: 1)[Withdrawn]
  pairs(abreast: 1, data.signed)
}

#let blank(words) = block(width: 100%, stroke: (top: 0.6pt + ink), inset: (top: 3pt), caption(words))

#let signature-lines() = grid(
  columns: (3fr, 1fr) * calc.min(2, firm.signatures.len()),
  column-gutter: 10pt, row-gutter: 24pt,
  ..firm.signatures.map(it => (blank(it), blank[Date])).flatten(),
)

// What was signed in the logbook takes the place of lines to sign on.
#let closing(methods, deviations, signed: none) = block(above: 10pt, width: 100%, flow.together({
  text(size: 8pt, pairs(abreast: 1, (..methods.map(it => ("Method", it)), ("Deviations", deviations))))
  if signed == none {
    v(20pt)
    signature-lines()
  } else {
    block(width: 100%, inset: (top: 5pt), stroke: (top: 0.6pt + ink), text(size: 9pt, pairs(abreast: 1, signed)))
  }
}))
