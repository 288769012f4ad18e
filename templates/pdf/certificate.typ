#let issue = data.issue
#let number = if issue == none { "(not yet issued)" } else { issue.number }

#let ruled(headings, rows, text-columns: 1) = table(
  columns: range(headings.len()).map(x => if x == text-columns - 1 { 1fr } else { auto }),
  align: (x, y) => if x < text-columns { left } else { right },
  inset: (x, y) => (left: if x == 0 { 0mm } else { 8mm }, right: 0mm, y: 1.5mm),
  stroke: (x, y) => (bottom: rule),
  table.header(..headings.map(caption)),
  ..rows.flatten(),
)
#let table-after(name) = {
  let given = data.at("tables", default: (:)).at(name, default: none)
  if given != none {
    block(breakable: given.rows.len() > 12, above: if "title" in given { 1.5em } else { auto }, {
      if "title" in given { heading(level: 2, given.title) }
      if given.caption != "" { par(given.caption) }
      ruled(given.headings, given.rows, text-columns: given.at("text_columns", default: 1))
      given.at("notes", default: ()).map(note => par(text(size: 9.5pt, lines(note)))).join()
    })
  }
}

#set document(title: data.title + " " + number, author: data.producer.name)
#if "attachment" in data {
  pdf.attach("certified-values.json", bytes(data.attachment), relationship: "data", mime-type: "application/json", description: "The certified values")
}
#show: house.with([Certificate #number, version #data.version · #data.material, batch #data.code], "certificate")
#letterhead(
  caption[Certificate number], strong(number),
  caption[Version], [#data.version],
  caption[Date of issue], if issue == none [—] else { issue.date },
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
#block(fill: tint, inset: (x: 5mm, y: 3mm), radius: 1.5pt, breakable: false, {
  // A certificate that was issued without a budget has one U.
  let has-budget = "budget" in data
  let us = if has-budget { ([_U_ through \ validity], [_U_ at \ #data.measuring]) } else { ([Expanded uncertainty, _U_],) }
  // One from before coverage was computed has k alone.
  let has-coverage = "coverage" in data.values.first()
  let factors = if has-coverage { ([_k_], [Coverage]) } else { ([_k_],) }
  table(
    columns: (1fr,) + (auto,) * (us.len() + factors.len() + 1),
    align: (x, y) => (if x == 0 { left } else { right }) + horizon,
    inset: (x, y) => (left: if x == 0 { 0mm } else if has-coverage { 4.5mm } else { 7mm }, right: 0mm, y: 2.2mm),
    stroke: (x, y) => if y > 0 { (top: rule) },
    table.header(caption[Quantity], caption[Certified value], ..us.map(caption), ..factors.map(caption)),
    ..data.values.map(row => (
      text(size: 11.5pt, row.quantity),
      text(size: 14pt, weight: "bold", if issue != none and issue.verify_url != "" { link(issue.verify_url, row.value) } else { row.value }),
      text(size: 11.5pt, row.expanded_u),
      ..if has-budget { (text(fill: muted, row.expanded_u_at_calibration),) },
      text(size: 11.5pt, row.k),
      ..if has-coverage { (row.coverage,) },
    )).flatten(),
  )
})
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
  if issue == none [#caption[Approved by] \ Not yet approved] else [
    #caption[Approved by] \ #text(size: 12pt, weight: "bold", issue.approver) \ #issue.function
  ],
  if issue != none {
    caption[Approved electronically on #issue.date.#if "key" in issue [ The PDF is digitally signed, with a #if issue.key.is_self_signed [self-signed ]key of the producer’s.]]
    if issue.verify_url != "" [\ #caption[Check that this certificate still holds at] \ #text(size: 8.5pt, link(issue.verify_url))]
  },
  if data.qr != none { image(bytes(data.qr), format: "svg", width: 20mm, alt: "QR code of the address beside it") },
)))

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

#passage([Commutability], data.passages.commutability)

== Record
#let hash(digits) = text(font: "DejaVu Sans Mono", size: 8pt, digits)
The values are the result of evaluation #data.evaluation.number in the producer’s records. Its input document has the SHA-256 \
#hash(data.evaluation.sha256)
#if "budget" in data [\ Their uncertainties are the result of evaluation #data.budget.number, whose document has the SHA-256 \ #hash(data.budget.sha256)]
#if "attachment" in data [\ The values are attached to the PDF as certified-values.json.] else if issue != none [\ ]
#if issue != none and "key" in issue [The signing key has the SHA-256 fingerprint \ #hash(issue.key.fingerprint)]

// Placed, so that it never takes a page of its own.
#place(center, dy: 3mm, caption[End of certificate])
