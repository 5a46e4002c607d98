// After NCDOT's M&T Form 504, in its English and metric versions.
#import "form-parts.typ": *

#let random-site(it) = boxes(
  columns: (1fr, 1fr, 2.2fr, 2fr, 1.3fr, 2.3fr),
  across(6)[Random test site],
  table.cell(colspan: 6, grid(
    columns: (1fr,) * 4,
    cell("Begin station", it.begin), cell("End station", it.end), cell("Length", it.length), cell("Width", it.width),
  )),
  ..([Random number], [Calculation], [Test site]).map(words => table.cell(colspan: 2, align: center, small(words))),
  ..([Length], [Width], [Number × length], [Number × width], [Station], [Offset]).map(words => align(center, caption(words))),
  ..(it.along, it.across, it.along_working, it.across_working, it.station, it.offset).map(figure-cell),
)

#let balloon(it, is-us) = {
  let unit = if is-us [ft³] else [cm³]
  let lines(title, ..named) = grid(
    columns: (1fr, 60pt, 16pt), row-gutter: 6pt, column-gutter: 3pt,
    grid.cell(colspan: 3, emph(title)),
    ..named.pos().map(((label, value, unit)) => (label, on-line(value, at: center), unit)).flatten(),
  )
  grid(
    columns: (1fr, 1fr), column-gutter: 40pt,
    lines(
      [Volume of the hole], ([2nd reading], it.second, []), ([1st reading], it.first, []),
      ([Difference (in-place volume)], it.hole, unit), ..if not is-us { (([In cubic meters], it.cubic_meters, [m³]),) },
    ),
    lines(
      [Volumetric test (short test only)], ([Empty mold and collar], it.mold_empty, []),
      ([Mold with soil], it.mold_filled, []), ([Compacted volume of soil], it.compacted, unit),
    ),
  )
}

#let equations(..lines) = grid(
  columns: (54pt, 150pt, 8pt, 1fr, 8pt, 48pt, 112pt), column-gutter: 3pt, row-gutter: 3pt,
  align: (left + horizon, center + horizon, horizon, center + horizon, horizon, horizon, left + horizon),
  ..lines.pos().map(((label, words, worked, value, unit)) => (
    label, text(size: 8pt, words), [=], worked, [=], on-line(value, at: center), unit,
  )).flatten(),
)
#let times-100(part) = grid(columns: 2, column-gutter: 3pt, align: horizon, part, [× 100])

// The wet density, the moisture and the dry density, as the form has them for the road and again for the mold.
#let densities(it, soil, volume, name, unit) = equations(
  ([Wet density], fraction(soil, volume), figures(it.soil, it.volume, width: 116pt), it.wet_density, unit),
  (
    [Moisture], times-100(fraction[Wet soil − dry soil = water (g)][Dry soil (g)]),
    times-100(figures(if it.wet == "" { "" } else { it.wet + " − " + it.dry + " = " + it.water }, it.dry, width: 92pt)),
    it.moisture, [%],
  ),
  (
    [Dry density], times-100(fraction[Wet density][100 + % moisture]),
    if it.at("source", default: "") != "" { strong(it.source) } else {
      times-100(figures(it.wet_density, if it.wet_density == "" { "" } else { "100 + " + it.moisture }, width: 92pt))
    },
    it.dry_density, [#unit #small[(#name)]],
  ),
)

#let mt-504(it) = one-page(it.outcome.notes, notes => {
  let unit = if it.is_us [lb/ft³] else [kg/m³]
  form-title("Field and AASHTO density determinations", "M&T Form 504 " + if it.is_us { "E" } else { "M" }, "NCDOT", more: it.test)
  row((1.5fr, 1.2fr, 1.1fr, 0.9fr), field("Contract", contract()), field("County", stamp.county), field("Date", it.date), field("Test no.", it.id))
  row(
    (1.3fr, 1.1fr, 1.7fr, 1.3fr, 1.2fr),
    over("Station and lane", it.station), over("Roadway or shoulder", it.roadway), over("Embankment, subgrade or base", it.layer),
    over("From centerline, Rt or Lt", it.offset), over("Depth below subgrade", it.below_subgrade),
  )
  random-site(it.random)
  if it.random.elsewhere != "" { block(above: 4pt, text(weight: "bold", fill: alarm, it.random.elsewhere)) }

  band[Road density]
  balloon(it.balloon, it.is_us)
  if it.ring != none {
    row(
      (1fr, 110pt),
      field("Ring weights", it.ring.weights.join(" + ")), field("Total", it.ring.total),
      field("Ring depths", it.ring.depths.join(", ")), field("Average", it.ring.depth),
    )
  }
  let (soil, volume) = if it.ring != none {
    if it.is_us { ([Wet soil (lb)], [Depth × 0.152 = volume (ft³)]) } else { ([Wet soil (kg)], [Depth × 0.169474015 (m³)]) }
  } else if it.is_us { ([Wet soil (g)], [Volume × 453.6]) } else { ([Wet soil (kg)], [Volume (m³)]) }
  densities(it.road, soil, volume, "dry road density", unit)

  band[AASHTO density]
  if it.mold.with_soil != "" { row((1fr, 1fr, 1fr), field("Mold with soil", it.mold.with_soil + " g"), field("Mold", it.mold.empty + " g")) }
  let (soil, volume) = if it.is_us { ([Wet soil (g) × #it.mold.factor], [453.6]) } else { ([Wet soil (kg)], [Mold volume (m³)]) }
  densities(it.mold, soil, volume, "dry AASHTO density", unit)

  band[Percent compaction]
  equations((
    [Compaction], times-100(fraction[Dry road density (or compacted vol.)][AASHTO density (or in-place vol.)]),
    times-100(figures(it.compaction.over, it.compaction.under, width: 92pt)), it.compaction.percent,
    grid(columns: 2, column-gutter: 8pt, align: horizon, [%], {
      outcome-word(it.outcome)
      if it.outcome.required != "" { linebreak(); small[Required: #it.outcome.required] }
    }),
  ))
  if not it.is_us { caption[Volumes: the 1/30 ft³ mold is 0.000944 m³ and the 3/40 ft³ mold 0.002124 m³. The 18 in ring holds 0.169474015 m³ per m. 1 m³ is 1,000,000 cm³.] }
  remarks-box(notes, least: 22pt)

  v(4pt)
  row((3fr, 2fr), field("*Technician's name, printed", it.technician), field("HiCAMS certification no.", it.certificate))
  v(9pt)
  row((1fr, 1fr), over("*Certified technician, signature", ""), over("Resident engineer, signature", ""))
  small[\*My signature or certification number here is my statement that these data are accurate and valid, and that no result has knowingly been misrepresented in any way.]
  on-record(it)
})
