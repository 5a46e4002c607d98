// The state of a job: its verdict, what stands in the way, and then each section with its tables and charts.
#import "sections.typ": *
#show: report.with("Acceptance report", landscape: true)

= Acceptance report
#job-verdict()
#pairs(data.facts, abreast: 1)

#let stated = data.sections.filter(it => it.listings.len() > 0 or it.figures.len() == 0)
#tabled((
  title: "At a glance", headings: ("Section", "Blocking acceptance", "Finding"), numeric: (1,), more: "",
  rows: stated.map(it => (it.title, if it.obstacles > 0 { str(it.obstacles) } else { "–" }, it.summary)),
))

#for steps in data.next_steps { tabled(steps) }

#for section in stated.filter(it => it.listings.len() > 0) { shown(section) }

#block(breakable: false, above: 14pt, width: 100%, {
  if data.deviations != "" { pairs(abreast: 1, (("Deviations", data.deviations),)) }
  caption[This report states what the records show. Acceptance of the work is the engineer's decision.]
  v(22pt)
  signature-lines()
})

#for section in data.sections.filter(it => it.listings.len() == 0 and it.figures.len() > 0) { shown(section) }
