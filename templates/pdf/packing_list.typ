#set document(title: "Packing list " + data.number, author: data.producer.name)
#show: house.with([Packing list of shipment #data.number], "list")
#letterhead(caption[Shipment], strong(data.number), caption[Shipped], data.date)

= Packing list
#v(2mm)
#facts-table(
  (
    ("To", data.to),
    ("Your order", data.reference),
    ("Shipped by", data.by),
    ("Containers", data.count),
    ("Notes", data.notes),
  ),
  name-width: 30mm,
  padding: 1.2mm,
)

#for item in data.lines {
  let details = [
    == #item.count × #item.material, batch #item.code
    Numbers #item.bottles

    Certificate #item.certificate, valid until #item.valid_until \ #text(size: 8.5pt, link(item.address))
  ]
  let qr-code = image(bytes(item.qr), format: "svg", width: 22mm, alt: "QR code of the address beside it")
  block(
    stroke: (top: rule),
    inset: (top: 4mm),
    above: 6mm,
    width: 100%,
    breakable: item.bottles.len() > 1500,
    grid(columns: (1fr, auto), column-gutter: 8mm, details, qr-code),
  )
}
#for (material, storage) in data.lines.map(item => (item.material, item.storage)).dedup() {
  passage([Storing #material], storage)
}
#if data.remark != "" {
  v(4mm)
  caption(data.remark)
}
