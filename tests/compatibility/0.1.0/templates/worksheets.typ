// A worksheet for each test, each starting a page.
#import "page.typ": *
#show: report.with("Worksheets")

#for test in data.tests {
  pagebreak(weak: true)
  test-title(test.title, test.id)
  verdict-box(test)
  pairs(test.particulars, abreast: if test.particulars.any(it => it.last().len() > 40) { 2 } else { 3 })
  for each in test.grids { listing(each) }
  // The signatures never stand on a page by themselves.
  block(sticky: true, width: 100%, breakable: test.findings.len() > 8, {
    if test.chart != none { align(center, image(bytes(test.chart), format: "svg", width: 64%)) }
    findings(test.findings)
  })
  closing((test.method,), test.deviations, signed: test.at("signed", default: none))
}
#not-computed
#withdrawn()
