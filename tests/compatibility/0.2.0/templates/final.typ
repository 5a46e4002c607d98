// The final report of a job: the engineer's statement and seal, what is still open, and then the whole record.
#import "sections.typ": *
#import "amended.typ": amended
#import "maps.typ": maps
#import "signed.typ": signature-picture
#show: report.with(data.title, landscape: true)

#amended
#heading(level: 1, data.title)
#if data.volume == 1 {
  job-verdict()
  pairs(data.facts, abreast: 1)
  heading(level: 2)[Engineer's statement]
  data.statement
  block(breakable: false, above: 14pt, grid(
    columns: (1fr, 150pt), column-gutter: 30pt, align: bottom,
    {
      pairs(abreast: 1, data.signed)
      block(height: 34pt, below: 2pt, align(bottom, for it in data.at("signatures", default: ()) { signature-picture(it, height: 32pt) }))
      grid(columns: (3fr, 1fr), column-gutter: 10pt, blank[Signature], blank[Date])
    },
    rect(width: 150pt, height: 150pt, stroke: hairline, align(center + bottom, caption[Seal])),
  ))
  pagebreak(weak: true)
}
#for section in data.sections { shown(section) }
#maps(data.at("maps", default: ()))
