// What the forms of California Tests 216 and 231 share.
#import "form-parts.typ": *

#let mark(letter) = table.cell(align: center + horizon, strong(letter))
#let lettered(letter, label, value) = (mark(letter), label, figure-cell(value))

// `letters` are those of the tamper reading and of the density, which the two forms letter differently.
#let impact-data(it, least, letters) = {
  let count = calc.max(least, it.water.len())
  let line(letter, label, values) = (mark(letter), label, ..padded(values, count).map(figure-cell))
  boxes(
    columns: (14pt, 104pt) + (1fr,) * count,
    across(count + 2)[Impact test data],
    mark("I"), table.cell(colspan: count - 1)[Initial wet weight of each specimen (g)],
    table.cell(colspan: 2, align: center, or-space(it.specimen)),
    [], [Specimen], ..range(count).map(at => align(center)[#(at + 1)]),
    ..line("", [Water adjustment (g)], it.water),
    ..line(letters.first(), [Tamper reading], it.tamper),
    ..line(letters.last(), [Wet density (g/cm³)], it.densities),
  )
}

// `fines` and `coefficient` are the letters of the test maximum and of the rock's coefficient.
#let rock-lines(it, sieve, fines, coefficient) = (
  ..lettered("M", [+#sieve weight in air (g)], it.M),
  ..lettered("N", [+#sieve weight in water (g)], it.N),
  ..lettered("O", [+#sieve volume (M − N)], it.O),
  ..lettered("P", [% +#sieve, 100 (M / L)], it.P),
  ..lettered("Q", [% −#sieve (100 − P)], it.Q),
  ..lettered("R", [Density of +#sieve (M / O)], it.R),
  ..lettered("S", [% +#sieve / its density (P / R#coefficient)], it.S),
  ..lettered("T", [% −#sieve / its density (Q / #fines)], it.T),
  ..lettered("U", [Sum (S + T)], it.U),
  ..lettered("V", [Adjusted density (100 / U)], it.V),
)

// The coefficient that was used is bold, and in a box.
#let coefficients(it, title, sieve) = boxes(
  columns: (1fr, 1fr), inset: (x: 3pt, y: 2.4pt), align: center + horizon,
  across(2, title), small[% +#sieve (P)], small[Coefficient],
  ..it.bands.map(((span, value)) => (
    small(span), if value == it.coefficient { box(stroke: rule, outset: (x: 3pt, y: 1.3pt), small(strong(value))) } else { small(value) },
  )).flatten(),
)

// A box beside a table of others, in one frame. A cell that spanned rows would be read out of its order.
#let beside(width, first, columns, ..cells) = table(
  columns: (width, 1fr), stroke: rule, inset: 0pt, align: top,
  pad(4pt, first), boxes(columns: columns, inset: 4pt, ..cells),
)

#let plot(it) = block(width: 100%, stroke: rule, inset: 2pt, image(bytes(it.chart), format: "svg", width: 100%))
#let stacked(..parts) = stack(spacing: 5pt, ..parts)
