#let report = json("report.json")
#set document(title: report.blocks.first().at(1), keywords: report.creator)
#set page(paper: "a4", margin: 20mm, numbering: "1")
#set text(font: ("Libertinus Serif", ..report.fonts), size: 10.5pt)
#show heading: set block(above: 1.5em, below: .8em)
#let colours = (overfishing: rgb("#D55E00"), no_overfishing: rgb("#0072B2"))
#let callout(colour, body) = block(
  width: 100%, inset: 8pt, fill: colour.lighten(88%), stroke: (left: 3pt + colour), body,
)

#for (kind, words, data) in report.blocks {
  if kind == "title" {
    block(text(size: 18pt, weight: "bold", words))
  } else if kind == "heading" {
    heading(level: 1, words)
  } else if kind == "subheading" {
    heading(level: 2, words)
  } else if kind == "verdict" {
    callout(colours.at(data, default: gray), text(size: 14pt, weight: "bold", words))
  } else if kind == "alert" {
    callout(rgb("#E69F00"), words)
  } else if kind == "list" {
    list(..data)
  } else if kind == "figure" {
    block(breakable: false, above: 1.4em, {
      image(data, width: 78%, alt: words)
      text(size: 9.5pt, words)
    })
  } else if kind == "table" {
    block(sticky: true, above: 1.4em, strong(words))
    text(size: 9.5pt, table(
      columns: data.first().len(),
      inset: (left: 0pt, right: 12pt, y: 3.5pt),
      stroke: (_, y) => (bottom: if y == 0 { .6pt } else { .3pt + luma(210) }),
      table.header(..data.first().map(strong)),
      ..data.slice(1).flatten(),
    ))
  } else if kind == "equation" {
    align(center, for (mark, part) in data {
      if mark == "_" { sub(typographic: false, part) }
      else if mark == "^" { super(typographic: false, part) }
      else { part }
    })
  } else {
    par(text(size: if kind == "note" { 9.5pt } else { 10.5pt }, words))
  }
}
