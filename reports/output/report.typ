// Every report's layout. `data` is a `Document`. Its strings are shown as they are, and never evaluated.
#let data = json(bytes(sys.inputs.document))

#let ink = rgb("#16293a")
#let muted = rgb("#4c5864")
#let accent = rgb("#1b5878")
#let alarm = rgb("#a31f1a")
#let hairline = 0.4pt + rgb("#c9c5bb")

// A long word, such as a product code, may break anywhere rather than run out of its cell.
#let plain(words) = {
  show regex("[^\s-]{19,}"): word => word.text.clusters().map(box).join()
  words
}
#let clipped(words, most) = {
  let letters = words.clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { words }
}
#let hash(digits) = text(font: "DejaVu Sans Mono", size: 6.8pt, digits)

#set document(title: data.title + ", " + data.plant + ", " + data.period)
#set text(
  font: "Libertinus Serif", size: 10pt, fill: ink, lang: "en", number-width: "tabular", ligatures: false,
)
#set par(leading: 0.55em, spacing: 0.9em)
#set page(
  paper: "us-letter",
  flipped: not data.is_upright,
  margin: (x: 0.7in, top: 0.8in, bottom: 0.8in),
  header: context if here().page() > 1 {
    set text(size: 8.5pt, fill: muted)
    [#clipped(data.plant, 60) #h(1fr) #data.title, #data.period]
  },
  footer: context {
    set text(size: 8.5pt, fill: muted)
    line(length: 100%, stroke: hairline)
    v(-0.3em)
    [Ledger head #hash(data.head_hash) #h(1fr) #text(fill: ink, weight: "bold", data.stamp) #h(1.5em)]
    [Page #here().page() of #counter(page).final().first()]
  },
)
#show heading: set text(size: 12.5pt, fill: accent)
#show heading: set block(above: 1.5em, below: 0.7em)

#let facts(pairs) = grid(
  columns: (auto, 1fr),
  column-gutter: 1.6em,
  row-gutter: 0.6em,
  ..pairs.map(((label, words)) => (text(fill: muted, label), plain(words))).flatten(),
)

#let column-heading(column) = {
  strong(column.label)
  if column.unit != "" { linebreak(); text(fill: muted, column.unit) }
}

#let cell(entry, is-total, may-break) = {
  let shown(words) = if may-break { plain(words) } else { words }
  if entry.is_alarming { text(fill: alarm, weight: "bold", shown(entry.text)) }
  else if is-total { strong(shown(entry.text)) }
  else { shown(entry.text) }
  if entry.note != "" {
    if entry.text != "" { linebreak() }
    text(size: 8pt, fill: muted, shown(entry.note))
  }
}

// A row stays on one page, unless it is so long that it might not fit on any.
#let cells(row, headings) = {
  let is-long = row.cells.any(entry => entry.text.len() + entry.note.len() > 400 or entry.text.split("\n").len() > 12)
  row.cells.zip(headings).map(((entry, column)) => table.cell(
    breakable: is-long,
    fill: if row.is_total { rgb("#f3f1ec") },
    cell(entry, row.is_total, column.share > 0),
  ))
}

#let rows(part) = {
  set text(size: 9pt)
  set par(leading: 0.42em)
  table(
    columns: part.headings.map(column => if column.share > 0 { column.share * 1fr } else { auto }),
    align: (x, y) => (if part.headings.at(x).is_figure { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x: 4.5pt, y: 4pt),
    stroke: (x, y) => (bottom: if y == 0 { 0.7pt + ink } else { hairline }),
    table.header(..part.headings.map(column => table.cell(fill: rgb("#e6eff4"), column-heading(column)))),
    ..part.rows.map(row => cells(row, part.headings)).flatten(),
  )
}

#let paragraph(part) = {
  set text(size: 8.5pt, fill: muted) if part.is_small
  set text(weight: "bold") if part.is_strong
  par(plain(part.text))
}

#let signature-line = pad(top: 2.6em, grid(
  columns: (3.6in, 1.6in),
  column-gutter: 2em,
  ..("Signature", "Date").map(label => grid.cell(stroke: (top: 0.5pt + ink), inset: (top: 4pt), text(fill: muted, label))),
))

#let shown(part) = {
  if part.type == "section" { heading(part.text) }
  else if part.type == "paragraph" { paragraph(part) }
  else if part.type == "facts" { facts(part.pairs) }
  else if part.type == "table" { rows(part) }
  else if part.type == "signatureline" { signature-line }
  else { block(breakable: false, above: 1.8em, part.blocks.map(shown).join()) }
}

#grid(
  columns: (1fr, auto),
  align: horizon,
  text(size: 20pt, weight: "bold", data.title),
  if data.stamp != "" { box(stroke: 0.8pt + accent, inset: (x: 8pt, y: 5pt), text(fill: accent, strong(data.stamp))) },
)
#line(length: 100%, stroke: 1pt + accent)
#facts(data.facts)
#v(0.6em)
#for part in data.blocks { shown(part) }
