#set document(title: "Validation report of seawater-rm, " + data.made_at)
#show: house.with([Validation report · seawater-rm #data.version on #data.host · #data.made_at], "report")
#set page(margin: (x: 16mm))
#let alarm = rgb("#a3261a")
#show "FAILS": set text(fill: alarm, weight: "bold")
// A number is not parted from its power of ten or its unit.
#show regex("[0-9.]+ (× 10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+|°C|%|dbar|mg|g/kg)|g/kg"): box
#let part(title) = { show heading: set text(size: 17pt); heading(level: 1, title) }
#let blank(label) = { v(11mm); line(length: 100%, stroke: 0.5pt + muted); v(-2mm); caption(label) }

= Validation report
#v(1mm)
#line(length: 100%, stroke: 1.2pt + accent)
Values that are published in the sources of this product’s methods were computed again, from their published inputs, by the software installed on this system.

#table(
  columns: (42mm, 1fr),
  stroke: none,
  inset: (x: 0mm, y: 0.9mm),
  align: horizon,
  ..(
    ([Date and time], data.made_at),
    ([Host], data.host),
    ([Platform], data.platform),
    ([Python], data.python),
    ([Product], [seawater-rm #data.version]),
    ([Libraries], data.libraries),
    ([SHA-256 of _metrology_], text(font: "DejaVu Sans Mono", size: 8pt, data.sha256)),
  ).map(((name, value)) => (text(fill: muted, name), value)).flatten(),
)

#block(fill: tint, width: 100%, inset: 3.5mm, {
  par(text(size: 12pt, weight: "bold", fill: if data.failures == () { accent } else { alarm }, data.summary))
  if data.failures != () { set text(size: 9.5pt); list(..data.failures) }
  par(data.simulation.summary)
  par(data.summary_of_misprints)
})

#block(breakable: false, grid(columns: (3fr, 3fr, 2fr), column-gutter: 6mm, blank[Reviewed by], blank[Signature], blank[Date]))

#for (given, shares) in data.keys.zip(((42mm, 1fr), (10mm, 1fr))) { plain(given, shares: shares) }

#pagebreak(weak: true)
#part[Published values]
#data.rule
#for given in data.values {
  show table.cell: set text(size: 8.5pt)
  // The note goes first: after a long table it could be left alone on the next page.
  block(sticky: true, above: 1.5em, { heading(level: 2, given.title); if given.note != "" { text(size: 9.5pt, given.note) } })
  v(-2.5mm)
  plain(given + (note: ""), level: none, shares: (auto, 1fr) + (auto,) * 6, breakable: given.rows.len() > 12)
}

#pagebreak(weak: true)
#part(data.simulation.title)
#data.simulation.introduction
#for given in data.simulation.tables { plain(given, shares: (1fr, auto, auto, auto)) }

#pagebreak(weak: true)
#part[Misprints]
#let (faults, values) = data.misprints
#{
  set table.cell(breakable: false)
  plain(faults, shares: (auto, 30mm, 4fr, 3fr))
}
#plain(values, shares: (auto, auto, 1fr) + (auto,) * 4)

#v(4mm)
#align(center, caption[End of report])
