// The maps of a report. This needs nothing of page.typ, so it works beside a firm's own.
#let maps(figures) = for each in figures {
  // A tall letterhead leaves less of the page, and the scale bar shrinks with its map.
  block(breakable: false, above: 12pt, layout(page => {
    let title = heading(level: 2, each.title)
    let note = text(size: 8pt, each.note)
    let left = page.height - measure(block(width: page.width, title + note)).height - 22pt
    title
    image(bytes(each.chart), format: "svg", width: calc.min(page.width, left / each.shape))
    if each.note != "" { block(above: 3pt, note) }
  }))
}
