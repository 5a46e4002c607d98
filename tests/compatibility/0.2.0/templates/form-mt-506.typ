// After NCDOT's M&T Form 506.
#import "form-parts.typ": *

#let mt-506(it) = one-page(it.outcome.notes, notes => {
  let (mass, density) = if it.is_us { ("g", "lb/ft³") } else { ("kg", "kg/m³") }
  form-title("Moisture-density determination", "M&T Form 506", "NCDOT")
  row(
    (1fr, 1fr),
    // The manual's Figures 1 and 2 have NCDOT's own number for the job here, and not the firm's.
    field("Project", if stamp.contract == "" { stamp.project } else { stamp.contract }), field("Date", it.date),
    field("County", stamp.county), field("Mold", it.mold),
    field("Station", it.station), field("Test", it.standard),
    field("Sample no.", it.sample), field("Submitted by", it.technician),
  )
  v(4pt)
  let peak(label, value) = (table.cell(colspan: 6, align: right, label), figure-cell(value))
  boxes(
    columns: (1fr,) * 7,
    ..(
      [Test number], [Wet weight \ (#mass)], [Wet density \ (#density)], [Wet sample \ (g)], [Dry sample \ (g)],
      [Moisture \ (%)], [Dry density \ (#density)],
    ).map(words => table.cell(fill: shade, align: center + horizon, words)),
    ..padded(it.points, 5, with: ("",) * 7).flatten().map(figure-cell),
    ..peak([Optimum moisture], it.optimum), ..peak([Maximum density], it.maximum),
    ..if it.corrected != "" { peak([Corrected for oversize], it.corrected) },
  )
  if it.outcome.word != "Valid" { align(right, outcome-word(it.outcome)) }
  if it.chart != none { align(center, image(bytes(it.chart), format: "svg", height: 290pt)) }
  remarks-box(notes)
  on-record(it)
})
