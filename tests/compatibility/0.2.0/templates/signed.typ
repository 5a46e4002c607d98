// An engineer's approval: the picture of their signature, if they have one, above their name, license and time.
#import "page.typ": caption, ink

#let signature-picture(signature, height: 26pt) = if signature.image != "" {
  // Fitted to a box, so that neither a long signature nor a tall one moves anything else.
  layout(space => {
    let natural = measure(image(bytes(signature.image), format: "svg"))
    let scale = calc.min(height / natural.height, calc.min(space.width, 5 * height) / natural.width)
    image(bytes(signature.image), format: "svg", height: natural.height * scale)
  })
}

#let signed-by(signatures, role: "Approved by", abreast: 2, height: 26pt) = if signatures.len() > 0 {
  block(breakable: false, grid(
    columns: (1fr,) * abreast, column-gutter: 14pt, row-gutter: 6pt, align: bottom,
    ..signatures.map(it => {
      block(below: 1.5pt, signature-picture(it, height: height))
      block(above: 0pt, width: 100%, stroke: (top: 0.6pt + ink), inset: (top: 3pt), {
        caption(role + " ")
        text(size: 9pt, weight: "bold", (it.name, it.license).filter(words => words != "").join(", "))
        caption(" " + it.at)
      })
    }),
  ))
}
