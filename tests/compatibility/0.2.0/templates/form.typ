// The agencies' forms. Each begins a page, and has a template of its own.
#import "page.typ": *
#import "amended.typ": amended
#import "form-mt-504.typ": mt-504
#import "form-mt-506.typ": mt-506
#import "form-comparison-book.typ": comparison-book
#import "form-assurance.typ": mt-901, assessment
#import "form-tl-297.typ": tl-297
#import "form-tl-2148.typ": tl-2148
#show: report.with(data.at("title", default: "Agency forms"))

#let forms = (
  mt-504: mt-504, mt-506: mt-506, comparison-book: comparison-book, mt-901: mt-901, assessment: assessment,
  tl-297: tl-297, tl-2148: tl-2148,
)

#amended
#for (at, it) in data.tests.enumerate() {
  if at > 0 { pagebreak(weak: true) }
  current-test.update(if it.id == "" { "" } else [Test #it.id.clusters().slice(0, calc.min(30, it.id.clusters().len())).join().])
  forms.at(it.form)(it)
}
#withdrawn()
#not-computed
