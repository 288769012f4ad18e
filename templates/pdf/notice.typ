#set document(title: data.subject, author: data.producer.name)
#show: house.with(data.subject, "notice")
#letterhead(caption[Date], data.date)
#v(8mm)
#lines(data.to)
#v(8mm)
#text(size: 14pt, weight: "bold", fill: accent, data.subject)

#data.text.replace("\r", "").split("\n\n").map(typed => par(lines(typed))).join()
#if data.remark != "" { v(4mm); caption(data.remark) }
