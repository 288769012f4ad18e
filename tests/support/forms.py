"""A page's form as a browser would post it, without a browser."""

from html.parser import HTMLParser


class _Controls(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values, self.marked, self.open = {}, [], ("", "")
        self.feed(page.text.partition("<main")[2])

    def handle_starttag(self, tag, pairs):
        attributes = dict(pairs)
        name = attributes.get("name")
        if attributes.get("aria-invalid") == "true":
            self.marked.append(name)
        if tag == "option" and self.open[0] == "select":
            if "selected" in attributes or self.open[1] not in self.values:
                self.values[self.open[1]] = attributes["value"]
        elif not name or "disabled" in attributes or name == "csrfmiddlewaretoken":
            return
        elif tag in ("select", "textarea"):
            self.open = (tag, name)
        elif attributes.get("type") == "checkbox":
            if "checked" in attributes and "value" in attributes:
                self.values.setdefault(name, []).append(attributes["value"])
            elif "checked" in attributes:
                self.values[name] = "on"
        elif tag == "input" and attributes.get("type") != "file":
            self.values[name] = attributes.get("value", "")

    def handle_data(self, text):
        if self.open[0] == "textarea":
            self.values[self.open[1]] = text.strip()

    def handle_endtag(self, tag):
        if tag == self.open[0]:
            self.open = ("", "")


def as_posted(page):
    return _Controls(page).values


def marked(page):
    """The names of the fields and cells that are marked as wrong."""
    return _Controls(page).marked


def rows_of(*rows):
    """The cells of an entry grid."""
    return {f"rows.{place}.{key}": text for place, row in enumerate(rows) for key, text in row.items()}
