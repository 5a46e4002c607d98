// What keeps long text on the page. Typst lets an unbreakable block run over the footer, and drops the rest.

// Whole on one page if it is short, and broken like any text if it is not.
#let together(body, most: 260pt, ..options) = layout(size => block(
  width: 100%, breakable: measure(block(width: size.width, body)).height > most, ..options, body,
))

// One unbreakable cell holds its whole row together, so the row is judged as one.
#let is-long(row) = row.any(words => words.len() > 200 or words.split("\n").len() > 8)

#let shortened(words, most) = if words.clusters().len() > most { words.clusters().slice(0, most).join() + "…" } else { words }
