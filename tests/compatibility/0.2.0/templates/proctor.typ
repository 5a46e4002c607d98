// One page for each Proctor curve. The chart takes the room that the rest leaves.
#import "page.typ": *
#import "amended.typ": amended
#import "closing.typ": signed-closing
#show: report.with("Proctor (moisture-density relations)")

#if data.tests.len() == 0 { amended }
#for (at, test) in data.tests.enumerate() {
  pagebreak(weak: true)
  let above = {
    if at == 0 { amended }
    test-title(test.title, test.id)
    verdict-box(test)
    text(size: 9pt, pairs(test.particulars, abreast: if test.particulars.any(it => it.last().len() > 40) { 2 } else { 3 }))
  }
  let below = {
    for each in test.grids { listing(each) }
    findings(test.findings)
    signed-closing((test.method,), test)
  }
  layout(page => {
    let room = page.height - measure(block(width: page.width, above + below)).height - 24pt
    above
    if test.chart != none {
      align(center, image(bytes(test.chart), format: "svg", width: 100%, height: calc.max(170pt, calc.min(room, 360pt)), fit: "contain"))
    }
    below
  })
}
#not-computed
#withdrawn()
