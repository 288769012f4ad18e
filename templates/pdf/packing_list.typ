#set document(title: "Packing list " + data.number, author: data.producer.name)
#show: house.with([Packing list of shipment #data.number], "list")
#letterhead(caption[Shipment], strong(data.number), caption[Shipped], data.date)

= Packing list
#v(2mm)
#table(
  columns: (30mm, 1fr),
  stroke: none,
  inset: (x: 0mm, y: 1.2mm),
  ..(("To", data.to), ("Your order", data.reference), ("Shipped by", data.by), ("Containers", data.count), ("Notes", data.notes))
    .filter(((_, typed)) => typed != "")
    .map(((name, typed)) => (text(fill: muted, name), lines(typed)))
    .flatten(),
)

#for given in data.lines {
  block(stroke: (top: rule), inset: (top: 4mm), above: 6mm, width: 100%, breakable: given.bottles.len() > 1500, grid(
    columns: (1fr, auto),
    column-gutter: 8mm,
    [
      == #given.count × #given.material, batch #given.code
      Numbers #given.bottles

      Certificate #given.certificate, valid until #given.valid_until \ #text(size: 8.5pt, link(given.address))
    ],
    image(bytes(given.qr), format: "svg", width: 22mm, alt: "QR code of the address beside it"),
  ))
}
#for storage in data.lines.map(given => (given.material, given.storage)).dedup() {
  passage([Storing #storage.first()], storage.last())
}
#if data.remark != "" { v(4mm); caption(data.remark) }
