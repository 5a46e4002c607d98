// One sample on one page: its class, whether it suits its use, its curves and its figures.
#import "page.typ": *
#import "amended.typ": amended
#import "closing.typ": signed-closing
#show: report.with("Soil report")

#let figures(items, size: 11pt) = grid(
  columns: calc.min(items.len(), 8), column-gutter: 16pt, row-gutter: 4pt,
  ..items.chunks(8).map(row => {
    let gaps = ([],) * (calc.min(items.len(), 8) - row.len())
    row.map(it => align(bottom, caption(it.first()))) + gaps + row.map(it => text(size: size, weight: "bold", it.last())) + gaps
  }).flatten(),
)

#let sieve-table(sieves) = {
  let is-limited = sieves.any(it => it.limit != "")
  let label(words) = table.cell(align: left, caption(words))
  set text(size: 8.5pt)
  let rows = calc.ceil(sieves.len() / 11)
  for part in sieves.chunks(calc.ceil(sieves.len() / rows)) {
    block(above: 4pt, below: 6pt, breakable: false, table(
      columns: (auto,) + (1fr,) * part.len(), align: center + horizon, inset: (x: 2pt, y: 2.5pt),
      stroke: (bottom: hairline, rest: none), fill: (_, y) => if y == 0 { shade },
      label[Sieve], ..part.map(it => strong(it.sieve)),
      label[Passing (%)], ..part.map(it => if it.is_missed { text(weight: "bold", fill: alarm)[#it.passing, out] } else { it.passing }),
      ..if is-limited { (label[Specified], ..part.map(it => it.limit)) },
    ))
  }
}

#if "soil" in data {
  let soil = data.soil
  let use = soil.use
  current-test.update([Sample #soil.name.clusters().slice(0, calc.min(30, soil.name.clusters().len())).join().])
  let above = {
    amended
    heading(level: 1)[Soil report: sample #soil.name]
    text(size: 9pt, pairs(soil.details))
    if soil.classes.len() + soil.figures.len() > 0 {
      block(width: 100%, inset: 7pt, below: 4pt, fill: shade, stroke: hairline, {
        if soil.classes.len() > 0 { block(below: 7pt, figures(soil.classes, size: 12pt)) }
        if soil.figures.len() > 0 { figures(soil.figures) }
      })
    }
    block(width: 100%, inset: 7pt, above: 4pt, stroke: if use.is_bad { 1.4pt + alarm } else { hairline }, {
      text(size: 11.5pt, weight: "bold", fill: if use.is_bad { alarm } else { ink }, use.verdict)
      set text(size: 8.5pt)
      if use.reasons != "" { block(above: 5pt, use.reasons) }
      if soil.decision.len() > 0 { block(above: 5pt, pairs(abreast: 1, soil.decision.map(((label, words)) => (strong(label), words)))) }
    })
  }
  let below = {
    set text(size: 8.5pt)
    if soil.sieves.len() > 0 { sieve-table(soil.sieves) }
    pairs(abreast: 1, soil.results)
    signed-closing((soil.standards.join("; ") + ".",), soil)
  }
  layout(page => {
    let room = page.height - measure(block(width: page.width, above + below)).height - 20pt
    above
    if soil.charts.len() > 0 {
      // Any smaller, and their figures could not be read. Then the report takes a second page.
      let height = calc.max(175pt, calc.min(room, 290pt))
      let natural = soil.charts.map(it => measure(image(bytes(it.chart), format: "svg")))
      let scale = calc.min(height / calc.max(..natural.map(it => it.height)), page.width / natural.map(it => it.width).sum())
      block(breakable: false, spacing: 5pt, grid(
        columns: natural.map(it => it.width / 1pt * 1fr), align: center + top,
        ..soil.charts.zip(natural).map(((it, size)) => image(bytes(it.chart), format: "svg", width: size.width * scale)),
      ))
    }
    below
  })
} else { amended }
#withdrawn()
