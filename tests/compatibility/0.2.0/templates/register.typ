// One of the firm's own records, such as an inventory: its particulars, its tables, and lines to sign on.
#import "firm-page.typ": *
#show: firm-page.with(data.title)

#pairs(data.about, abreast: 1)
#for each in data.grids {
  if each.rows.len() > 0 { listing(each, stretch: each.headings.filter(it => it not in ("Date", "Out", "Back", "Result"))) } else {
    heading(level: 2, each.title)
    text(fill: muted)[None is on record.]
  }
}
#if data.signatures.len() > 0 { to-sign(data.signatures) }
