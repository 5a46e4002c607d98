// After Table 3 of NCDOT's manual. It runs to as many pages as it needs.
#import "form-parts.typ": *

#let comparison-book(it) = {
  set text(size: 9pt)
  form-title("Field book of comparison tests", "Table 3 of the density manual", "NCDOT")
  row((1fr, 1fr), field("Contract", contract()), field("County", stamp.county))
  v(4pt)
  let head(words) = table.cell(fill: shade, align: center + horizon, text(size: 8pt, weight: "bold", words))
  boxes(
    columns: (54pt, 22pt, 1.1fr, 1.1fr, 44pt, 58pt, 44pt, 58pt, 1.9fr),
    table.header(..(
      [Date], [No.], [Station or area sampled], [Inspector], [Test 1: estimated optimum], [Test 1: dry density],
      [Curve: optimum moisture], [Curve: maximum dry density], [Remarks],
    ).map(head)),
    ..padded(it.rows, 6, with: ("",) * 9).map(cells => cells.enumerate().map(((at, words)) => table.cell(
      breakable: words.len() > 600, align: horizon + if at in (1, 4, 5, 6, 7) { center } else { left },
      if at == 8 { text(size: 8pt, words) } else { or-space(words) },
    ))).flatten(),
  )
  if it.owed != "" { par(text(weight: "bold", fill: alarm, it.owed)) }
  on-record(it)
}
