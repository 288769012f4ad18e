// A certificate. `data` is its content, from certificates/content/content.py. Older contents lack some keys.
#let issue = data.issue
#let is-issued = issue != none
#let is-signed = is-issued and "key" in issue
#let has-public-page = is-issued and issue.verify_url != ""
#let has-budget = "budget" in data
#let has-coverage = "coverage" in data.values.first()
#let attached-files = (attachment: "certified-values.json", attachment_2: "certified-values-2.json")
#let attachments = attached-files.pairs().filter(((key, _)) => key in data)
#let has-units = data.values.any(row => row.at("unit", default: "") != "")
// Many values are set smaller, and may go on to the next page.
#let has-many-values = data.values.len() > 6
// Conditions that are the same for many values are printed once.
#let all-conditions = data.values.map(row => row.at("conditions", default: "")).dedup()
#let common-conditions = if has-many-values and all-conditions.len() == 1 { all-conditions.first() } else { "" }
#let number = if is-issued { issue.number } else { "(not yet issued)" }

// The first `text-columns` hold words, and the last of those takes the spare width. The others hold numbers.
#let ruled(headings, rows, text-columns: 1, columns: auto, gap: 8mm) = table(
  columns: if columns == auto {
    range(headings.len()).map(x => if x == text-columns - 1 { 1fr } else { auto })
  } else { columns },
  align: (x, y) => if x < text-columns { left } else { right },
  inset: (x, y) => (left: if x == 0 { 0mm } else { gap }, right: 0mm, y: 1.5mm),
  stroke: (x, y) => (bottom: rule),
  table.header(..headings.map(caption)),
  ..rows.flatten(),
)

// The content's table of that name, if it has one.
#let table-after(name) = {
  let given = data.at("tables", default: (:)).at(name, default: none)
  if given == none { return }
  let space-above = if "title" in given { 1.5em } else { auto }
  block(breakable: given.rows.len() > 12, above: space-above, {
    if "title" in given { heading(level: 2, given.title) }
    if given.caption != "" { par(given.caption) }
    let table-of = ruled.with(given.headings, given.rows, text-columns: given.at("text_columns", default: 1))
    if given.at("is_dense", default: false) {
      set text(size: 9pt)
      table-of(columns: (1fr, ..given.headings.slice(1).map(_ => auto)), gap: 3mm)
    } else if given.at("is_prose", default: false) {
      table-of(columns: (1fr, 1fr))
    } else {
      table-of()
    }
    for note in given.at("notes", default: ()) {
      par(text(size: 9.5pt, lines(note)))
    }
  })
}

#let value-headings() = {
  let headings = ([Quantity], [Certified value])
  if has-units { headings.push([Unit]) }
  if has-budget {
    headings.push([_U_ through \ validity])
    headings.push([_U_ at \ #data.measuring])
  } else {
    headings.push([Expanded uncertainty, _U_])
  }
  headings.push([_k_])
  if has-coverage { headings.push([Coverage]) }
  headings
}

// A quantity's name, with the conditions under which its value holds.
#let named(row, with-conditions: true) = {
  row.quantity
  if with-conditions and row.at("conditions", default: "") != "" [\ #text(size: 8.5pt, row.conditions)]
}

#let unit-of(row) = if row.at("unit", default: "") == "" [1] else { box(row.unit) }

#let value-cells(row) = {
  let value = row.value
  if has-public-page { value = link(issue.verify_url, value) }
  let (usual, large) = if has-many-values { (9.5pt, 10pt) } else if has-units { (10.5pt, 12pt) } else { (11.5pt, 14pt) }
  let cells = (
    text(size: usual, named(row, with-conditions: common-conditions == "")),
    text(size: large, weight: "bold", value),
  )
  if has-units { cells.push(unit-of(row)) }
  cells.push(text(size: usual, row.expanded_u))
  if has-budget { cells.push(text(fill: muted, row.expanded_u_at_calibration)) }
  cells.push(text(size: usual, row.k))
  if has-coverage { cells.push(row.coverage) }
  cells
}

#let values-table() = {
  let headings = value-headings()
  let gap = if has-units { 3mm } else if has-coverage { 4.5mm } else { 7mm }
  let unit-column = if has-units { 2 } else { none }
  set text(size: 9.5pt) if has-units or has-many-values
  table(
    columns: (1fr, ..headings.slice(1).map(_ => auto)),
    align: (x, y) => if x in (0, unit-column) { left + horizon } else { right + horizon },
    inset: (x, y) => (left: if x == 0 { 0mm } else { gap }, right: 0mm, y: if has-many-values { 1.3mm } else { 2.2mm }),
    stroke: (x, y) => if y > 0 { (top: rule) },
    table.header(..headings.map(caption)),
    ..data.values.map(value-cells).flatten(),
  )
}

// These are never set like the certified values, so that nobody takes one for the other.
#let not-certified() = {
  let given = data.at("information_values", default: none)
  if given != none {
    block(above: 1.5em, breakable: given.rows.len() > 12, {
      heading(level: 2)[Values for information]
      par(given.caption)
      let rows = given.rows.map(row => (named(row), row.value, unit-of(row), row.expanded_u, row.k))
      ruled(([Quantity], [Value], [Unit], [_U_], [_k_]), rows)
    })
  }
  passage([Why some quantities are not certified], data.at("not_certified", default: ()).join("\n", default: ""))
}

#let approver() = {
  if is-issued [
    #caption[Approved by] \ #text(size: 12pt, weight: "bold", issue.approver) \ #issue.function
  ] else [
    #caption[Approved by] \ Not yet approved
  ]
}

#let how-to-verify() = {
  if not is-issued { return }
  caption({
    [Approved electronically on #issue.date.]
    if is-signed {
      let key = if issue.key.is_self_signed [self-signed key] else [key]
      [ The PDF is digitally signed, with a #key of the producer’s.]
    }
  })
  if has-public-page {
    [\ #caption[Check that this certificate still holds at] \ #text(size: 8.5pt, link(issue.verify_url))]
  }
}

#let qr-code() = {
  if data.qr == none { return }
  image(bytes(data.qr), format: "svg", width: 20mm, alt: "QR code of the address beside it")
}

#set document(title: data.title + " " + number, author: data.producer.name)
#for (key, name) in attachments {
  pdf.attach(
    name,
    bytes(data.at(key)),
    relationship: "data",
    mime-type: "application/json",
    description: "The certified values",
  )
}
#show: house.with([Certificate #number, version #data.version · #data.material, batch #data.code], "certificate")
#letterhead(
  caption[Certificate number], strong(number),
  caption[Version], [#data.version],
  caption[Date of issue], if is-issued { issue.date } else [—],
  caption[Valid until], data.valid_until,
)

= #data.title
#v(1mm)
#text(size: 15pt)[#data.material, batch *#data.code*]

#if data.is_example [_This is an example, computed from constructed readings. It certifies no real material._]

#if data.replaces != none [
  This version replaces version #data.replaces.version of certificate #data.replaces.number. #data.replaces.reason
]

== Certified values
#block(fill: tint, inset: (x: 5mm, y: 3mm), radius: 1.5pt, breakable: has-many-values, values-table())
#if common-conditions != "" [Conditions of all the certified values: *#common-conditions*.]
#if "label_sentence" in data [
  #data.label_sentence.before *#data.label_sentence.value*. #data.label_sentence.after
]

#data.covers

#data.at("notes", default: ()).join(parbreak())

// Floated, so that the approval is on the page of the values however long the wording is.
#place(bottom, float: true, clearance: 5mm, block(stroke: (top: rule), inset: (top: 3.5mm), width: 100%, grid(
  columns: (2fr, 3fr, auto),
  align: top,
  column-gutter: 6mm,
  approver(),
  how-to-verify(),
  qr-code(),
)))

#not-certified()

#described(data.passages.description, data.batch)

#table-after("description")
#passage([Intended use], data.passages.intended_use)

#passage([Period of validity], data.passages.validity, opening: [The certified values are valid until *#data.valid_until*. ])

#passage([Storage and use], data.passages.storage)

#passage([Minimum sample size], data.passages.minimum_sample)

// The heading is printed even without a passage, because the table of results follows it.
#passage([Method of certification], data.passages.method, opening: [])

#table-after("method")
#table-after("budget")
#other-sources(data.at("other_sources", default: ()))
#table-after("information")

#passage([Metrological traceability], data.passages.traceability)

#passage([Further quantities], data.at("further", default: ""))
#table-after("further_method")
#table-after("further_budget")

#passage([Commutability], data.passages.commutability)

== Record
#let hash(digits) = text(font: "DejaVu Sans Mono", size: 8pt, digits)
The values are the result of evaluation #data.evaluation.number in the producer’s records. Its input document has the SHA-256 \
#hash(data.evaluation.sha256)
#if has-budget [\ Their uncertainties are the result of evaluation #data.budget.number, whose document has the SHA-256 \ #hash(data.budget.sha256)]
#if attachments != () [\ The values are attached to the PDF as #attachments.map(((_, name)) => name).join(" and ").] else if is-issued [\ ]
#if is-signed [The signing key has the SHA-256 fingerprint \ #hash(issue.key.fingerprint)]

// Placed, so that it never takes a page of its own.
#place(center, dy: 3mm, caption[End of certificate])
