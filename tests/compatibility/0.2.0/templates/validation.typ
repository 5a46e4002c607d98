// The published examples, recomputed on the machine that made this report.
#import "page.typ": *
#show: report.with("Validation of calculations")

= Validation of calculations
#verdict-box((verdict: data.verdict, headline: (), reason: data.summary))
#pairs(data.machine)

Each example's raw readings were entered on this computer, and the results compared with those of the source named.
Where a source's printed figure does not follow from its own readings, the expected value is the corrected one.
This checks the arithmetic of these examples. It does not show conformance to a standard.
#if data.untested.len() > 0 [
  Sheepsfoot ships no example with published results for these methods, so they are not validated here: #data.untested.join(", ").
]

#for each in data.grids { listing(each, stretch: ("Source", "Line")) }
#closing((), "None.")
