#let given = data.certified
#set document(title: "Certification report of " + given.code, author: data.producer.name)
#show: house.with([Certification report · #given.material, batch #given.code], "report")
#letterhead(caption[Made on], data.date)
#let part(title) = {
  v(4mm)
  show heading: set text(size: 17pt)
  heading(level: 1, title)
}
// A table as a certificate keeps it. Its first column, or first few, hold words, and the others numbers.
#let numbered(table) = {
  let note = table.at("notes", default: ()).join(" ", default: "")
  let numeric = range(table.headings.len()).map(column => column >= table.at("text_columns", default: 1))
  let shares = if table.at("is_prose", default: false) { (1fr, 1fr) } else { (1fr, ..numeric.slice(1).map(_ => auto)) }
  plain(table + (note: note, numeric: numeric), level: none, shares: shares)
}
// The widths of the columns, by a table's title. Other tables take the usual ones.
#let shares = (Instruments: (2fr, 3fr, 3fr), People: (1fr, 1fr, 2fr), Runs: (2fr, auto, 2fr, 4fr))

= Certification report
#v(1mm)
#text(size: 15pt)[#given.material, batch *#given.code*]

#if given.is_example [_This is an example, computed from constructed readings. It certifies no real material._]

#data.scope #data.by asked for this report.

== Values
// A certificate from before coverage was computed has k alone.
#let has-coverage = "coverage" in given.values.first()
#let u-heading = if "budget" in given { "U through validity" } else { "Expanded uncertainty, U" }
#let validity = if given.issue == none { "A certificate could be valid until " } else { "Valid until " }
// A row's first cells, with the unit beside each number and the conditions beside the name.
#let stated(row) = {
  let unit = row.at("unit", default: "")
  let name = (row.quantity, row.at("conditions", default: "")).filter(part => part != "").join(", ")
  (name, (row.value + " " + unit).trim(), (row.expanded_u + " " + unit).trim(), row.k)
}
#numbered((
  headings: ("Quantity", "Value", u-heading, "k") + if has-coverage { ("Coverage",) },
  rows: given.values.map(row => stated(row) + if has-coverage { (row.coverage,) }),
  notes: (validity + given.valid_until + ".",) + if has-coverage { (given.covers,) } + given.at("notes", default: ()),
))
#if "information_values" in given {
  heading(level: 2)[Values for information]
  let (rows, caption) = given.information_values
  numbered((headings: ("Quantity", "Value", "U", "k"), rows: rows.map(stated), notes: (caption,)))
}
#passage([Why some quantities are not certified], given.at("not_certified", default: ()).join("\n", default: ""))
#for name in ("budget", "description", "method", "information", "further_method", "further_budget") {
  let table = given.at("tables", default: (:)).at(name, default: none)
  if table != none {
    heading(level: 2, table.at("title", default: "Results that give the values"))
    if table.caption != "" { block(sticky: true, table.caption) }
    numbered(table)
  }
}
#other-sources(data.other_sources)

#part[Material and methods]
#if data.wording_note != "" { emph(data.wording_note) }
#described(given.passages.description, given.batch)
#passage([Method of certification], given.passages.method)
#passage([Metrological traceability], given.passages.traceability)
#passage([Further quantities], given.at("further", default: ""))
#for table in data.tables {
  plain(table, shares: shares.at(table.title, default: none))
}

== Rejections, corrections and departures
#if data.judgements == () {
  [No reading or result behind these values was rejected or corrected, and no run was changed after it was recorded.]
} else {
  set text(size: 9.5pt)
  list(..data.judgements.map(lines))
}

#part[Results]
#for result in data.results {
  heading(level: 2, result.title)
  if result.figures != "" { block(sticky: true, result.figures) }
  let sha256 = if result.sha256 != "" [\ #text(font: "DejaVu Sans Mono", size: 7.5pt, result.sha256)]
  block(sticky: result.budgets != () or result.plots != () or "quantities" in result, caption[#result.record #sha256])
  if result.warnings != () {
    set text(size: 9.5pt)
    block(sticky: "quantities" in result, list(..result.warnings))
  }
  if result.budgets != () {
    let columns = if result.budgets.len() == 1 { (1fr,) } else { (1fr, 1fr) }
    grid(columns: columns, column-gutter: 8mm, row-gutter: 4mm, ..result.budgets.map(plain.with(level: none)))
  }
  if "quantities" in result {
    let figures = result.quantities.headings.slice(2, -1)
    show table.cell.where(y: 0): set text(hyphenate: true)
    plain(result.quantities, level: none, shares: (1.3fr, auto, ..figures.map(_ => 1fr), auto))
  }
  for table in result.at("tables", default: ()) {
    let others = table.numeric.slice(2).map(is-number => if is-number { auto } else { 1fr })
    plain(table, level: 3, shares: (auto, 3fr, ..others), breakable: true)
  }
  result.plots.map(drawn).join()
}

#if data.readings != () {
  part[Readings]
  [As they were recorded, before any instrument’s correction.
    Those that were rejected or corrected are named under “Rejections, corrections and departures”.]
  for table in data.readings { plain(table, shares: (1fr, 4fr), breakable: true) }
}

// Placed, so that it never takes a page of its own.
#place(center, dy: 2mm, caption[End of report])
