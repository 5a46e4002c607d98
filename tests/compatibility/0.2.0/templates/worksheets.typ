// A worksheet for each test, each starting a page.
#import "page.typ": *
#import "amended.typ": amended
#import "closing.typ": signed-closing
#show: report.with("Worksheets")

#amended
// The logbook's report of a sample starts with a page about it.
#if "sample" in data {
  let sample = data.sample
  heading(level: 1)[Sample #sample.name]
  pairs(sample.details)
  if sample.classes.len() + sample.figures.len() + sample.notes.len() > 0 {
    heading(level: 2)[The soil]
    pairs(abreast: 1, sample.classes.map(((label, words)) => (label, strong(words))))
    pairs(abreast: 3, sample.figures)
    for note in sample.notes { par(note) }
  }
  listing(sample.tests)
  heading(level: 2)[The engineer's decision]
  pairs(abreast: 1, sample.decision.map(((label, words)) => (strong(label), words)))
  block(above: 14pt, width: 100%, inset: (top: 5pt), stroke: (top: 0.6pt + ink), text(size: 9pt, pairs(abreast: 1, sample.signed)))
}

#for (at, test) in data.tests.enumerate() {
  if at > 0 or "sample" in data { pagebreak(weak: true) }
  test-title(test.title, test.id)
  verdict-box(test)
  pairs(test.particulars, abreast: if test.particulars.any(it => it.last().len() > 40) { 2 } else { 3 })
  for each in test.grids { listing(each) }
  // The signatures never stand on a page by themselves.
  block(sticky: true, width: 100%, breakable: test.findings.len() > 8 or test.findings.map(it => it.last().len()).sum(default: 0) > 1500, {
    if test.chart != none { align(center, image(bytes(test.chart), format: "svg", width: 64%)) }
    findings(test.findings)
  })
  signed-closing((test.method,), test)
}
#not-computed
#withdrawn()
