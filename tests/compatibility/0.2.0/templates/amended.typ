// Why a report was amended. It heads the first page, under the letterhead's notice.
#import "page.typ": data, ink

#let amended = if data.at("amended", default: "") != "" {
  block(width: 100%, below: 9pt, inset: (left: 7pt, y: 3pt), stroke: (left: 2.5pt + ink), text(size: 9.5pt)[*Amendment.* #data.amended])
}
