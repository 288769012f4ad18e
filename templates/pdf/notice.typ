#set document(title: data.subject, author: data.producer.name)
#show: house.with(data.subject, "notice")
#letterhead(caption[Date], data.date)
#v(8mm)
#lines(data.to)
#v(8mm)
#text(size: 14pt, weight: "bold", fill: accent, data.subject)

#for paragraph in data.text.replace("\r", "").split("\n\n") {
  par(lines(paragraph))
}
#if data.remark != "" {
  v(4mm)
  caption(data.remark)
}
