// The end of a test's page, with the engineer's signature where the logbook has an approval.
#import "page.typ": closing
#import "signed.typ": signed-by

#let signed-closing(methods, it) = {
  let (signed, signatures) = (it.at("signed", default: none), it.at("signatures", default: ()))
  if signatures.len() == 0 { return closing(methods, it.deviations, signed: signed) }
  block(sticky: true, above: 10pt, width: 100%, closing(methods, it.deviations, signed: signed.filter(pair => pair.first() != "Approved by")))
  block(above: 8pt, width: 100%, signed-by(signatures))
}
