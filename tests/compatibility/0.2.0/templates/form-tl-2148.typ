// After Form TL 2148, in Figure 3 of California Test 231.
#import "form-impact.typ": *

// The area as an outline, not to scale, with the sites that were planned in it.
#let sketch(area) = {
  let (width, height) = (220pt, 46pt)
  set text(size: 7.5pt)
  grid(
    columns: (width, 50pt), column-gutter: 4pt, row-gutter: 3pt, align: horizon,
    grid(columns: (1fr, auto, 1fr), align: (left, center, right), or-space(area.begin), or-space(area.length), or-space(area.end)), [],
    box(width: width, height: height, stroke: if area.length == "" { (paint: muted, thickness: 0.4pt, dash: "dotted") } else { 0.8pt + ink }, {
      for (at, (along, aside)) in area.sites.enumerate() {
        place(top + left, dx: along * width - 2pt, dy: aside * height - 2pt, circle(radius: 2pt, fill: ink))
        place(top + left, dx: along * width + 3pt, dy: calc.clamp(aside, 0.1, 0.9) * height - 3pt, strong[#(at + 1)])
      }
    }),
    or-space(area.width),
    grid.cell(colspan: 2, caption(if area.sites.len() > 0 [Sketch, not to scale. The sites are shown as they were planned.] else [Sketch, not to scale. Mark each site with its number.])),
  )
}

#let in-place(it) = {
  let (density, moisture) = (it.density, it.moisture)
  let both(first, second, name) = (..lettered(..first, density.at(name)), ..lettered(..second, moisture.at(name)))
  let kind(channel, counts, direct) = table.cell(colspan: 2, align: center, small(if channel.is_direct { direct } else { counts }))
  let site(at, value) = (align(center)[#(at + 1)], table.cell(colspan: 2, align: center, or-space(value)))
  boxes(
    columns: (17pt, 1fr, 36pt) * 2,
    across(6)[In-place test by nuclear gauge],
    ..both(("A", small[Density standard count]), ("E", small[Moisture standard count]), "standard"),
    small[No.], kind(density, [Density count], [Wet density (g/cm³)]), small[No.], kind(moisture, [Moisture count], [Moisture (g/cm³)]),
    ..padded(it.sites, 5, with: ("", "")).enumerate().map(((at, pair)) => pair.map(site.with(at))).flatten(),
    ..both(("B", [Sum]), ("F", [Sum]), "sum"),
    ..both(("C", [Mean]), ("G", [Mean]), "mean"),
    ..both(("", small[Count ratio (C / A)]), ("", small[Count ratio (G / E)]), "ratio"),
    ..both(("D", small[Average density #box[(g/cm³)]]), ("H", small[Average moisture #box[(g/cm³)]]), "average"),
  )
}

#let tl-2148(it) = one-page(it.outcome.notes, notes => {
  let (result, common) = (it.compaction, it.common)
  form-title("Relative compaction test, nuclear", "Form TL 2148", "Caltrans", more: [California Test 231])
  block(below: 0pt, beside(
    200pt, [#caption[Contract or job stamp] \ #or-space(job-stamp())], (1.3fr, 1fr),
    cell("Gauge no.", it.gauge), cell("Test no.", it.id),
    cell("Nuclear by", it.nuclear_by), cell("Date", it.date),
    cell("Nonbiased plan no.", it.plan), cell("Depth", it.depth),
    table.cell(colspan: 2, cell("Material type", it.material)),
  ))
  block(above: 0pt, boxes(
    columns: (2.7fr, 1fr), inset: 4pt,
    table.cell(colspan: 2, grid(
      columns: (1fr, auto), column-gutter: 12pt, align: top,
      stack(spacing: 7pt, cell("Test location", it.location), cell("Area limits and stations", it.area.limits), cell("Size", it.area.size)),
      sketch(it.area),
    )),
    cell("Impact by", it.impact.by), cell("Date", it.impact.date),
  ))
  block(above: 5pt, grid(
    columns: (1fr, 1.2fr), column-gutter: 6pt,
    stacked(
      in-place(it),
      boxes(
        columns: (1fr, 76pt),
        across(2)[Percent relative compaction],
        [#caption[Calculated, to 0.1 %\*] #v(-5pt) #grid(
          columns: 3, column-gutter: 3pt, align: horizon,
          figures(result.over, result.under, width: 36pt), [× 100 =], on-line(result.computed, width: 36pt, at: center),
        )],
        [#caption[Density spec.] \ #or-space(it.outcome.required)],
        [#caption[Reported, to a whole number] \ #text(size: 10.5pt, or-space(result.percent))],
        [#caption[Pass or fail] \ #outcome-word(it.outcome)],
        table.cell(colspan: 2, caption[\*D / J with up to 10 % of +¾ in rock, and D / V with more.]),
      ),
      boxes(
        columns: (1fr, 1fr),
        across(2)[If a common test maximum is used],
        cell("Density", common.density), cell("Moisture", common.moisture),
        cell("From tests", common.tests), cell("Dated", common.dated),
        cell("Moisture correction", common.correction), cell("D, corrected", common.corrected),
      ),
      remarks-box(notes, least: 40pt),
    ),
    stacked(
      stack(
        impact-data(it.impact, 5, ("", "J")),
        boxes(columns: (1fr, 50pt), small[The highest J is the test maximum#if it.impact.from_test != "" [, from test *#it.impact.from_test*]], figure-cell(it.impact.maximum)),
      ),
      grid(
        columns: (92pt, 1fr), column-gutter: 4pt,
        coefficients(it.rock, [K  Rock adjustment], "¾ in"),
        boxes(
          columns: (14pt, 1fr, 38pt), inset: (x: 3pt, y: 2.8pt),
          across(3)[Sample for rock correction],
          ..lettered("L", [Sample weight (g)], it.rock.L), ..rock-lines(it.rock, "¾ in", "J", "K"),
        ),
      ),
      plot(it.impact),
    ),
  ))
  on-record(it)
})
