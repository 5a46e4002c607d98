// The tables and lists of the daily report.
//
// Each part takes `reserve`: room that must follow its last line on the same page. That is how the approval is kept
// from standing alone. A sticky block would move a whole long table to the next page.
#import "page.typ": ink, muted, hairline, shade, alarm
#import "flow.typ": is-long

#let accent = rgb("#1f3a5a")
#let rule = 0.7pt + accent

#let section(title, aside: "") = block(sticky: true, above: 11pt, below: 4.5pt, width: 100%, {
  show heading: it => text(size: 10pt, weight: "bold", fill: accent, it.body)
  heading(level: 2, title)
  if aside != "" { h(7pt); text(size: 8pt, fill: muted, aside) }
})

#let holding(reserve) = if reserve > 0pt { sym.wj; box(width: 0pt, height: reserve, baseline: reserve) }

// A label and its words to a line.
#let notes(items, reserve: 0pt) = for (at, (label, words)) in items.enumerate() {
  block(above: 4.5pt, below: 4.5pt, par(hanging-indent: if label == "" { 0pt } else { 12pt }, {
    if label != "" [*#label:* ]
    words
    if at == items.len() - 1 { holding(reserve) }
  }))
}

// A result is told by its word and its weight as well as its color, so a photocopy loses nothing.
#let outcome(words, tone) = {
  let (word, ..rest) = words.split(", ")
  set text(fill: if tone == "open" { alarm } else { ink })
  if tone == "plain" { word } else { strong(if word.len() < 12 { upper(word) } else { word }) }
  if rest.len() > 0 [, #text(size: 0.9em, rest.join(", "))]
}

#let missed(words) = box(stroke: 0.6pt + alarm, outset: (x: 2pt, y: 2pt), radius: 1pt, text(weight: "bold", fill: alarm, words))

#let heading-text(words) = text(size: 0.85em, weight: "bold", words)

#let title(column, between) = heading-text(column.label) + if column.unit != "" { text(size: 0.85em, between + "(" + column.unit + ")") }

#let gap = 3.5pt

// What a column would like, and the least that it can do with.
#let widths(it, at) = {
  let column = it.columns.at(at)
  let wide(body) = measure(body).width + 2 * gap + 0.5pt
  let longest = it.rows.map(row => row.cells.at(at)).dedup().sorted(key: words => -words.len())
  let longest = longest.slice(0, calc.min(3, longest.len()))
  let shown(words) = if column.kind == "result" { outcome(words, "open") } else if column.kind in ("id", "chief") { strong(words) } else { words }
  let head = calc.max(..(..column.label.split(), "(" + column.unit + ")").map(word => wide(heading-text(word))))
  let whole = calc.max(head, ..longest.map(words => if words.len() > 150 { 500pt } else { wide(shown(words)) }))
  let least = (place: 100pt, level: 46pt, result: 50pt).at(column.kind, default: 72pt)
  (whole: whole, least: calc.max(head, calc.min(whole, least)), one-line: calc.max(whole, wide(title(column, " "))))
}

// Text that would wrap is given the spare width first. What is left is spread over every column.
#let shared-out(wanted, room) = {
  let spare = room - wanted.map(it => it.least).sum()
  let lacking = wanted.map(it => it.whole - it.least)
  if spare <= 0pt { return wanted.map(it => it.least * (room / (room - spare))) }
  if lacking.sum() > spare { return wanted.zip(lacking).map(((it, more)) => it.least + spare * (more / lacking.sum())) }
  wanted.map(it => it.whole + (spare - lacking.sum()) / wanted.len())
}

#let headings(columns, between) = {
  let title = it => title(it, between)
  if columns.all(it => it.group == "") { return columns.map(it => table.cell(fill: shade, align: bottom, title(it))) }
  let upper = ()
  for (at, it) in columns.enumerate() {
    if it.group == "" {
      upper.push(table.cell(rowspan: 2, fill: shade, align: bottom, title(it)))
    } else if at == 0 or columns.at(at - 1).group != it.group {
      let name = block(width: 100%, stroke: (bottom: 0.4pt + muted), inset: (bottom: 2.5pt), heading-text(it.group))
      let span = columns.filter(other => other.group == it.group).len()
      upper.push(table.cell(colspan: span, fill: shade, align: center + bottom, inset: (bottom: 0pt), name))
    }
  }
  upper + columns.filter(it => it.group != "").map(it => table.cell(fill: shade, align: bottom, title(it)))
}

#let records(it, reserve: 0pt) = {
  section(it.title, aside: it.aside)
  set text(size: 8.5pt)
  set par(leading: 0.42em)
  layout(space => {
    let every = range(it.columns.len())
    let wanted = every.map(at => widths(it, at))
    let needs(some) = some.map(at => wanted.at(at).least).sum()
    // With too many figures for one line, each test's place takes a line of its own.
    let above = if needs(every) > space.width { every.filter(at => it.columns.at(at).kind in ("place", "level")) } else { () }
    let shown = every.filter(at => at not in above)
    let columns = shown.map(at => it.columns.at(at))
    let across(words) = table.cell(colspan: shown.len() - 1, align: left, inset: (top: 0.8pt), words)
    let cell(row, at) = {
      let (words, kind) = (row.cells.at(at), it.columns.at(at).kind)
      if at in row.missed { missed(words) } else if kind == "result" { outcome(words, row.tone) } else if kind in ("id", "chief") { strong(words) } else { words }
    }
    let lines(row, reserve) = {
      let place = above.map(at => row.cells.at(at)).filter(words => words != "").join("  ·  ")
      let remarks = text(size: 0.94em, style: "italic", row.remarks)
      let is-beside = place != none and place.len() + row.remarks.len() < 120
      let (first, ..rest) = (
        if place != none { table.cell(colspan: shown.len() - 1, align: left, inset: (bottom: 1.5pt), place + if is-beside { h(1fr) + remarks }) },
        shown.slice(1).map(at => cell(row, at)),
        if row.remarks != "" and not is-beside { across(remarks + holding(reserve)) } else if reserve > 0pt {
          table.cell(colspan: shown.len() - 1, inset: 0pt, block(height: reserve))
        },
      ).filter(line => line != none)
      if row.band != "" {
        (table.header(level: 2, table.cell(colspan: shown.len(), align: left, stroke: (top: hairline), text(size: 0.94em, weight: "bold", fill: accent, row.band))),)
      }
      (table.hline(stroke: hairline), table.cell(rowspan: rest.len() + 1, breakable: is-long((row.remarks, ..row.cells)), cell(row, 0)), first, rest)
    }
    set text(size: 1em * calc.min(1, space.width / needs(shown)))
    let wanted = shown.map(at => wanted.at(at))
    let is-roomy = wanted.map(it => it.one-line).sum() <= space.width
    table(
      columns: shared-out(wanted.map(it => if is-roomy { (..it, whole: it.one-line) } else { it }), space.width),
      inset: (x: gap, y: 3.2pt),
      stroke: none,
      align: (x, _) => if columns.at(x).kind in ("number", "chief") { center } else { left },
      table.header(table.hline(stroke: rule), ..headings(columns, if is-roomy { " " } else { "\n" })),
      ..it.rows.enumerate().map(((at, row)) => lines(row, if at == it.rows.len() - 1 { reserve } else { 0pt })).flatten(),
      ..if reserve == 0pt { (table.hline(stroke: hairline),) },
    )
  })
}
