// After the form in Figures 3 and 4 of California Test 216.
#import "form-impact.typ": *

#let tl-297(it) = one-page(it.outcome.notes, notes => {
  let (mass, density, volume) = if it.is_us { ("lb", "lb/ft³", "ft³") } else { ("g", "g/cm³", "cm³") }
  let (sand, wet) = (it.sand, it.moisture)
  form-title("Relative compaction test", "Form T.L.-297", "Caltrans", more: [California Test 216])
  beside(
    160pt, [#caption[Job stamp] \ #or-space(job-stamp())], (1.3fr, 1fr),
    cell("Location", it.location), cell("Test no.", it.id),
    cell("Material", it.material), cell("From", it.source),
    cell("Impact by", it.impact.by), cell("Sand volume by", it.sand_by),
    cell("Date", it.impact.date), cell("Date", it.sand_date),
  )
  let hole = sand.G + if it.metric_hole != "" { " (" + it.metric_hole + " cm³)" }
  grid(
    columns: (1fr, 1.2fr), column-gutter: 6pt, row-gutter: 5pt,
    boxes(
      columns: (14pt, 1fr, 74pt),
      across(3)[Sand volume data],
      ..lettered("A", [Initial weight of sand (#mass)], sand.A),
      ..lettered("B", [Weight of residue (#mass)], sand.B),
      ..lettered("C", [Weight of sand used (A − B)], sand.C),
      ..lettered("D", [Sand density (#density)], sand.D),
      ..lettered("E", [Volume of hole and cone (C / D)], sand.E),
      ..lettered("F", [Volume of cone (#volume)], sand.F),
      ..lettered("G", [Volume of hole (E − F)\*], hole),
      ..lettered("H", [Wet density, g/cm³ (L / G)], sand.H),
      table.cell(colspan: 3, caption[\*Multiply ft³ by 28,317 for cm³, and lb by 454 for g.]),
    ),
    stacked(remarks-box(notes, least: 38pt), impact-data(it.impact, 4, ("J", "K"))),
    boxes(
      columns: (14pt, 1fr, 74pt),
      across(3)[Rock correction],
      ..lettered("L", [Total sample weight (g)], it.rock.L),
      ..if it.rock_sample != "" { lettered("", [Sample sieved, used as L in P (g)], it.rock_sample) },
      ..rock-lines(it.rock, "19 mm", "K", "Y"),
    ),
    plot(it.impact),
  )
  let result = it.compaction
  block(above: 5pt, below: 4pt, beside(
    290pt,
    grid(
      columns: 8, column-gutter: 3pt, align: horizon,
      [*Percent relative* \ *compaction†*], fraction[H][#result.letter], [=], figures(result.over, result.under, width: 28pt),
      [× 100 =], on-line(result.computed, width: 26pt, at: center), [reported], on-line(result.percent, width: 46pt, at: center),
    ),
    (1fr, 1.3fr, 1fr),
    cell("Spec.", it.outcome.required), cell("Failed", result.failed), cell("Passed", result.passed),
    table.cell(colspan: 3, inset: 5.5pt, [#caption[Result] #h(4pt) #outcome-word(it.outcome)]),
  ))
  caption[†H / V where the rock correction applies, and otherwise H / K. Multiply g/cm³ by 62.4 for lb/ft³.]
  block(above: 5pt, grid(
    columns: (1fr, 120pt), column-gutter: 6pt,
    boxes(
      columns: (14pt, 1fr, 46pt) * 2,
      across(6)[Moisture adjustment for aggregate base pay quantity],
      ..lettered("a", [In-place wet weight], wet.a), ..lettered("e", [Specimen wet weight (optimum)], wet.e),
      ..lettered("b", [In-place dry weight], wet.b), ..lettered("f", [Specimen dry weight], wet.f),
      ..lettered("c", [In-place water (a − b)], wet.c), ..lettered("g", [Specimen water (e − f)], wet.g),
      ..lettered("d", [In-place % water (c / b)], wet.d), ..lettered("h", [Specimen % water (g / f)], wet.h),
      table.cell(colspan: 5)[Moisture correction, (h + 1 %) − d #if wet.correction != "" [\= *(#wet.h + 1) − #wet.d*]], figure-cell(wet.correction),
      table.cell(colspan: 5)[Moisture in excess of optimum + 1 %], figure-cell(wet.excess),
      table.cell(colspan: 5)[% moisture by California Test 226], figure-cell(wet.d),
    ),
    coefficients(it.rock, [Rock adjustment (Y)], "19 mm"),
  ))
  on-record(it)
})
