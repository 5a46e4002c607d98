// The tables and charts of a job's state.
#import "page.typ": *

// Prose takes the width that the other columns leave. Without any, each column gets its share.
#let tabled(it) = {
  let count = it.rows.first().len()
  let named(at) = it.headings.at(at, default: "")
  let longest = range(count).map(at => calc.max(..it.rows.map(row => row.at(at).len()), ..named(at).split(" ").map(str.len)))
  let has-prose = longest.any(it => it > 40)
  let width(at) = if not has-prose { (longest.at(at) + 4) * 1fr } else if longest.at(at) > 26 { calc.min(longest.at(at), 70) * 1fr } else { auto }
  let title(at) = {
    let words = text(size: 7.5pt, weight: "bold", named(at))
    if width(at) == auto { layout(_ => box(width: calc.min(54pt, measure(words).width), words)) } else { words }
  }
  let cell(at, words) = table.cell(breakable: words.len() > 600, if named(at) == "Result" and at not in it.numeric { result(words) } else { words })
  set text(size: if count > 11 { 7.5pt } else { 8.5pt })
  block(breakable: it.rows.len() > 8 or longest.any(it => it > 300), width: 100%, {
    heading(level: 2, it.title)
    table(
      columns: range(count).map(width),
      inset: (x: if count > 9 { 3pt } else { 6pt }, y: 3pt),
      stroke: (bottom: hairline, rest: none),
      fill: (_, y) => if y == 0 and it.headings.len() > 0 { shade },
      align: (x, y) => (if x in it.numeric { right } else { left }) + (if y == 0 { bottom } else { top }),
      ..if it.headings.len() > 0 { (table.header(..range(count).map(title)),) },
      ..it.rows.map(row => row.enumerate().map(((at, words)) => cell(at, words))).flatten(),
    )
    if it.more != "" { strong(it.more) }
  })
}

#let shown(section) = {
  block(sticky: true, above: 16pt, {
    heading(level: 1, text(size: 12pt, section.title))
    section.summary
  })
  for each in section.listings { tabled(each) }
  let row = ()
  for (at, each) in section.figures.enumerate() {
    row.push(image(bytes(each.chart), width: 100%))
    if each.wide or row.len() == 2 or section.figures.at(at + 1, default: (wide: true)).wide {
      block(breakable: false, spacing: 4pt, grid(columns: (1fr,) * if each.wide { 1 } else { 2 }, ..row))
      row = ()
    }
  }
}

#let job-verdict() = block(
  width: 100%, inset: 8pt, fill: shade, breakable: false,
  stroke: if data.acceptable { hairline } else { 1.4pt + alarm },
  text(size: 12pt, weight: "bold", fill: if data.acceptable { ink } else { alarm }, data.summary),
)
