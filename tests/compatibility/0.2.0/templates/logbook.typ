// The project density logbook of NCDOT's Table 4. Each material begins a page.
#import "page.typ": *
#show: report.with("Project density logbook", landscape: true)

#let outcome(words) = if words in ("Pass", "") { words } else {
  text(weight: "bold", fill: if is-bad(lower(words)) { alarm } else { ink }, words)
}

#for material in data.materials {
  pagebreak(weak: true)
  current-test.update([Material: #material.cover.at(2).last().])
  heading(level: 1)[Project density logbook]
  caption[Follows Table 4 of the density manual. Not an official form of NCDOT.]
  pairs(material.cover.map(((label, value)) => (
    label, if value == "" { box(width: 140pt, height: 7pt, stroke: (bottom: hairline)) } else { strong(value) },
  )))
  if data.warning != "" { par(strong(data.warning)) }
  set text(size: 8.5pt)
  table(
    columns: (40pt, 48pt, 46pt, 48pt, 1fr, 60pt, 50pt, 38pt, 60pt, 44pt, 1.8fr),
    inset: (x: 3pt, y: 3pt),
    stroke: hairline,
    fill: (_, y) => if y == 0 { shade },
    align: (x, y) => (if x == 7 { right } else { left }) + (if y == 0 { bottom } else { top }),
    table.header(..material.headings.map(it => text(size: 7.5pt, weight: "bold", it))),
    ..material.rows.map(row => row.enumerate().map(((at, words)) => table.cell(
      breakable: words.len() > 600, if at == 9 { outcome(words) } else { words },
    ))).flatten(),
  )
}
