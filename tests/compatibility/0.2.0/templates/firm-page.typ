// A page of the firm's own records, which has no client and no report number.
#import "page.typ": *

#let firm-page(title, size: 9.5pt, body) = {
  set document(title: title)
  set text(font: (firm.font, "Libertinus Serif").filter(it => it != none), size: size, fill: ink, number-width: "tabular")
  set par(leading: 0.5em, spacing: 0.8em)
  show regex("[!-~]{30,}"): word => word.text.clusters().chunks(14).map(piece => box(piece.join())).join()
  show heading.where(level: 1): set text(size: 15pt)
  show heading.where(level: 2): set text(size: size + 1pt)
  show heading: set block(above: 14pt, below: 7pt)
  set page(
    paper: if job.paper == "a4" { "a4" } else { "us-letter" },
    margin: (x: 46pt, top: 46pt, bottom: 56pt),
    footer: grid(
      columns: (1fr, auto), column-gutter: 12pt,
      caption(title), caption(context [Printed #job.issued. Page #counter(page).display() of #counter(page).final().first()]),
    ),
  )
  block(width: 100%, inset: (bottom: 7pt), stroke: (bottom: 1pt + ink), grid(
    columns: (auto, 1fr), align: horizon,
    if firm.logo != none { pad(right: 10pt, box(image(firm.logo, height: 38pt), height: 38pt)) },
    {
      text(size: 13pt, weight: "bold", firm.name)
      for line in firm.address { linebreak(); caption(line) }
    },
  ))
  heading(level: 1, title)
  body
}

#let to-sign(roles) = block(breakable: false, above: 36pt, grid(
  columns: (3fr, 1fr) * calc.min(2, roles.len()), column-gutter: 10pt, row-gutter: 24pt,
  ..roles.map(it => (blank(it), blank[Date])).flatten(),
))
