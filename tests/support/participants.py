"""A constructed comparison whose participants have links, and a participant's browser without its scripts."""

import re
from datetime import timedelta
from html import unescape
from types import SimpleNamespace

from django.test import Client

from laboratory.background import jobs
from laboratory.fields import today
from laboratory.models import Job
from tests.support import comparisons
from tests.support.lab import Lab
from tests.support.snapshots import made_once
from uncertainty.comparisons import services
from uncertainty.comparisons.links.services import create_links, protocols

NAMES = ("Alder", "Birch", "Cedar")
VALUES = {"Alder": "5.1230", "Birch": "5.1262", "Cedar": "5.1244"}


def in_days(days):
    return today() + timedelta(days=days)


def _with_links():
    lab = made_once(Lab)
    actor = lab.operator_a
    values = {"name": "Ring", "measurand": "Conductivity", "unit": "mS/m", "material": "HCl in water"}
    values |= {"dispersion_basis": "entered", "dispersion": "0", "categories": ["Cell", "Temperature"]}
    comparison = services.comparisons.create(actor=actor, values=values)
    own = {"comparison": comparison}
    rows = [own | {"name": name, "institute": f"{name}wood Institute, Utopia"} for name in NAMES]
    participants = services.participants.create_many(actor=actor, rows=rows)
    rows = [
        own | {"participant": name, "number": 11 + place, "mass_before_g": "812.40"} for place, name in enumerate(NAMES)
    ]
    services.sent_bottles.create_many(actor=actor, rows=rows)
    protocol = protocols.create(actor=actor, values=own | {"deadline_date": in_days(10), "text": "Keep it cool."})
    links = dict(zip(NAMES, create_links(actor=actor, participants=participants), strict=True))
    return SimpleNamespace(lab=lab, actor=actor, comparison=comparison, protocol=protocol, links=links)


def ring_with_links():
    return made_once(_with_links)


def edit(ring, register, record, **values):
    record.refresh_from_db()
    register.update(actor=ring.actor, record=record, values=values, lock_version=record.lock_version, reason="Why")


def issue(ring, stage):
    """The PDFs of earlier reports are never made."""
    Job.objects.filter(kind="render-report").delete()
    jobs.run_waiting()
    return comparisons.issue(ring.lab, ring.comparison, stage)


def inputs_of(page):
    """What a browser would post of the page's text boxes and hidden fields."""
    found = re.findall(r'<input type="(?:hidden|text|date)" name="([^"]+)"(?: value="([^"]*)")?', page.text)
    return {unescape(name): unescape(value) for name, value in found}


class Visitor:
    def __init__(self, link):
        self.client, self.home = Client(), f"/participate/{link.participant_id}/"
        assert self.open(link).url == self.home

    def open(self, link):
        return self.client.post(f"{self.home}open/", {"link": link.address})

    def get(self, path=""):
        return self.client.get(self.home + path)

    def form(self, value="5.1230", **more):
        """The form as it is now, with its first result filled in."""
        typed = {"measured_date": in_days(-1), "value": value, "u": "0.002", **more}
        return inputs_of(self.get("results/")) | {f"result-0-{name}": text for name, text in typed.items()}

    def post(self, form):
        return self.client.post(f"{self.home}results/", form, follow=True)

    def hand_in(self, value="5.1230", **more):
        return self.post(self.form(value, **more))


def all_hand_in(ring):
    visitors = {name: Visitor(link) for name, link in ring.links.items()}
    for name, visitor in visitors.items():
        assert "has been received" in visitor.hand_in(VALUES[name], traceability=f"Cell of {name}").text
    return visitors
