// What every PDF shares. It is set before each template.
// Every string comes from `data`, and is set as text, never as markup.
#let data = json(bytes(sys.inputs.content))
#let (ink, accent, muted, tint) = (rgb("#16232b"), rgb("#0b5567"), rgb("#55646e"), rgb("#eef5f7"))
#let rule = 0.4pt + rgb("#b7c4cb")
#let caption(body) = text(size: 8.5pt, fill: muted, body)
#let lines(typed) = typed.replace("\r", "").split("\n").join(linebreak())
// A passage stays on one page, unless it is too long for that to be worth the gap. An empty one is left out.
#let passage(title, typed, opening: none) = if typed.trim() != "" or opening != none {
  block(above: 1.5em, breakable: typed.len() > 900 or typed.split("\n").len() > 8, {
    heading(level: 2, title)
    opening + lines(typed)
  })
}
// The description of a batch, and those of its facts that are recorded.
#let described(typed, facts) = {
  heading(level: 2)[Description]
  if typed.trim() != "" { par(lines(typed)) }
  let recorded = facts.filter(((_, value)) => value != "")
  let cells = recorded.map(((name, value)) => (text(fill: muted, name), value)).flatten()
  block(breakable: false, table(columns: (34mm, 1fr), stroke: none, inset: (x: 0mm, y: 0.9mm), ..cells))
}
#let other-sources(notes) = if notes != () {
  heading(level: 2)[Default uncertainties and other studies]
  notes.map(note => par(lines(note))).join()
}

#let symbols(body) = {
  // A word too long for the line, such as a web address, may break anywhere.
  show regex("\\S{70,}"): word => word.text.clusters().map(box).join()
  // The font's subscript digits are too small to read in running text.
  show "pH_T": [pH#sub(typographic: false, size: 0.68em)[T]]
  show regex("[₂₄]"): digit => sub(typographic: false, size: 0.68em, if digit.text == "₂" [2] else [4])
  show regex("[RΔ]₁₅"): name => [#name.text.first()#sub(typographic: false, size: 0.68em)[15]]
  show "K₁₅": [_K_#sub(typographic: false, size: 0.68em)[15]]
  body
}

#let house(name, noun, body) = {
  set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: "en", region: "gb", number-type: "lining")
  set par(leading: 0.58em, spacing: 0.9em)
  set page(
    paper: "a4",
    margin: (x: 22mm, top: 20mm, bottom: 24mm),
    foreground: if data.watermark != "" {
      rotate(-40deg, text(size: 96pt, weight: "bold", tracking: 6pt, fill: rgb(150, 60, 30, 28), data.watermark))
    },
    footer: context caption({
      line(length: 100%, stroke: rule)
      v(-4pt)
      grid(
        columns: (1fr, auto),
        column-gutter: 8mm,
        [#name \ #if data.watermark != "" [#data.watermark. ]Reproduce this #noun only in full.],
        [Page #counter(page).display() of #counter(page).final().first()],
      )
    }),
  )
  show heading.where(level: 1): set text(size: 22pt, weight: "regular", fill: accent)
  show heading.where(level: 2): set text(size: 12pt, weight: "bold", fill: accent)
  show heading.where(level: 2): set block(above: 1.35em, below: 0.65em)
  show figure.caption: set text(size: 8.5pt, fill: muted)
  show table: set text(number-width: "tabular")
  symbols(body)
}

#let letterhead(..facts) = {
  let logo = if "logo" in data {
    let drawn(..size) = image(bytes(data.logo), format: "svg", alt: "The producer’s logo", ..size)
    (context if measure(drawn(height: 20mm)).width > 45mm { drawn(width: 45mm) } else { drawn(height: 20mm) },)
  } else { () }
  grid(
    columns: (auto,) * logo.len() + (1fr, auto),
    column-gutter: 6mm,
    ..logo,
    {
      text(size: if data.producer.name.len() > 70 { 11pt } else { 14pt }, weight: "bold", data.producer.name)
      linebreak()
      text(size: 9.5pt, fill: muted, lines((data.producer.address + "\n" + data.producer.contact).trim()))
    },
    context {
      let listed = grid(columns: 2, column-gutter: 4mm, row-gutter: 0.62em, align: (right + bottom, left + bottom), ..facts.pos())
      block(width: calc.min(measure(listed).width, 62mm), listed)
    },
  )
  v(1mm)
  line(length: 100%, stroke: 1.2pt + accent)
  v(1mm)
}

// A `PlainTable`, as text.
#let plain(given, level: 2, shares: none, breakable: false) = block(breakable: breakable or given.rows.len() > 16 or given.rows.flatten().join(default: "").len() > 2500, above: 1.5em, {
  if level != none { heading(level: level, given.title) }
  set text(size: 9pt)
  let count = given.headings.len()
  let wide = range(count).filter(x => not given.numeric.at(x)).last(default: 0)
  table(
    columns: if shares != none { shares } else { range(count).map(x => if x == wide { 1fr } else { auto }) },
    align: (x, y) => (if given.numeric.at(x) { right } else { left }) + if y == 0 { bottom } else { top },
    inset: (x, y) => (left: if x == 0 { 0mm } else if count > 9 { 3mm } else { 4mm }, right: 0mm, y: 1.2mm),
    stroke: (x, y) => (bottom: rule),
    table.header(..given.headings.map(caption)),
    ..given.rows.flatten().map(lines),
  )
  if given.note != "" { par(text(size: 9.5pt, given.note)) }
})
#let drawn(given) = figure(image(bytes(given.svg), format: "svg", width: 100%, alt: given.caption), caption: caption(given.caption))
