// The paper that rides with a gauge. Apart from its headings, every word is the firm's own entry.
#import "firm-page.typ": *
#show: firm-page.with("Shipping paper", size: 11pt)

#let rows(items) = grid(
  columns: (110pt, 1fr), row-gutter: 9pt, column-gutter: 8pt, align: top,
  ..items.map(((label, value)) => (
    text(fill: muted, label),
    if value == "" { box(width: 100%, height: 14pt, stroke: (bottom: 0.6pt + ink)) } else { value },
  )).flatten(),
)

#block(width: 100%, inset: 10pt, stroke: 2pt + alarm)[
  #text(size: 15pt, weight: "bold")[EMERGENCY CONTACT: #data.emergency_phone] \
  #data.emergency_contact
]

== Hazardous material
#block(width: 100%, inset: 10pt, stroke: 1pt + ink, {
  block(below: 12pt, text(size: 13pt, weight: "bold", data.description))
  rows(data.details)
})

== Shipment
#rows((
  ("Shipper", (firm.name, ..firm.address).join(", ")),
  ..if data.license != "" { (("License", data.license),) },
  ("Gauge", data.gauge),
  ..data.trip,
))

#if data.emergency_information != "" [
  == Emergency response information
  #data.emergency_information
]

#if data.certification != "" [
  == Shipper's certification
  #data.certification
  #to-sign(("For the shipper",))
]
