"""People correct, void, check, withdraw and ship in any order, and the workers lag behind."""

from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db import transaction
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from certificates.approval.drafts import prepare_certificate, submit_certificate
from certificates.models import Matter
from certificates.progress.watch import matter_tasks
from laboratory.background import jobs
from laboratory.records.errors import Conflict
from measurements.runs.readings import record_sheet
from measurements.runs.services import abandon_run, reinstate_run
from measurements.sheets.stored import current_cells
from seawater_rm.demo.laboratory import days_ago
from tests.support.matters import FAILING, PASSING, in_force, issue_accepting_flags, let_stand, ship, withdraw
from tests.support.snapshots import made_once
from uncertainty.budgets.services import budget_parts
from uncertainty.evaluations.services import evaluate_batch
from uncertainty.monitoring import services as monitoring

ONE_OF_TWO = st.integers(0, 1)


class Laboratory(RuleBasedStateMachine):
    """It keeps its own account of what must stop shipping, and does not ask the product for that."""

    def __init__(self):
        super().__init__()
        self.example = transaction.atomic()
        self.example.__enter__()
        self.lab = made_once(in_force)
        self.actor = self.lab.operator_a
        self.certificate = self.lab.certificate  # None while it is withdrawn
        self.is_contradicted = False
        self.is_basis_whole = True  # once a decision has accepted a loss, a second may be no news
        self.undecided_ids = set()
        self.corrections = 0

    def teardown(self):
        transaction.set_rollback(True)
        self.example.__exit__(None, None, None)

    def lose_something(self):
        self.is_contradicted = self.is_contradicted or self.is_basis_whole

    def decided(self):
        self.is_contradicted = False
        self.undecided_ids.clear()

    @rule(place=ONE_OF_TWO)
    def correct_a_reading(self, place):
        run = self.lab.runs[place]
        run.refresh_from_db()
        if run.is_recorded:
            self.corrections += 1
            cells = current_cells(run) | {"bottles.0.readings_2rt.0": f"1.9996{self.corrections:03d}7"}
            record_sheet(actor=run.operator, record=run, cells=cells, sheet_version=run.sheet_version, reason="A slip")
            self.is_contradicted = True

    @rule(place=ONE_OF_TWO)
    def abandon_or_reinstate_a_run(self, place):
        run = self.lab.runs[place]
        run.refresh_from_db()
        if run.is_recorded:
            abandon_run(actor=run.operator, record=run, reason="The bath failed")
            self.lose_something()
        else:
            reinstate_run(actor=run.operator, record=run, reason="It did not")

    @rule(place=ONE_OF_TWO)
    def void_a_budget_part_and_declare_it_negligible(self, place):
        role = ("homogeneity", "stability")[place]
        budget_parts.void(
            actor=self.actor, record=self.lab.batch.budget_parts.get(role=role, void_reason=""), reason="A mistake"
        )
        self.lose_something()
        values = {"batch": self.lab.batch, "role": role, "basis": "negligible", "justification": "It is small."}
        budget_parts.create(actor=self.actor, values=values)

    @rule(value=st.sampled_from([PASSING, FAILING]))
    def type_in_a_check(self, value):
        values = {"batch": self.lab.batch, "quantity": "k15", "measured_date": days_ago(0), "value": value}
        monitoring.checks.create(actor=self.actor, values=values)
        is_narrow = self.certificate == self.lab.certificate  # a later version's U may allow for the drift
        self.is_contradicted = self.is_contradicted or (value != PASSING and is_narrow)

    @rule()
    def void_the_newest_check(self):
        if newest := self.lab.batch.checks.filter(void_reason="").last():
            monitoring.checks.void(actor=self.actor, record=newest, reason="Mistyped")

    @rule()
    def let_the_workers_catch_up(self):
        with suppress(Conflict):
            evaluate_batch(actor=self.actor, batch=self.lab.batch)
        jobs.run_waiting()

    @precondition(lambda self: self.certificate and self.undecided_ids)
    @rule()
    def decide_that_the_values_stand(self):
        let_stand(self.lab, self.certificate)
        self.decided()
        self.is_basis_whole = False
        assert ship(self.lab)

    @precondition(lambda self: self.certificate)
    @rule()
    def withdraw_it(self):
        withdraw(self.lab, self.certificate)
        self.certificate = None
        self.decided()

    @rule()
    def issue_a_new_version(self):
        self.let_the_workers_catch_up()
        try:
            draft = prepare_certificate(actor=self.actor, batch=self.lab.batch, revision_reason="Looked at again")
        except Conflict:
            return
        self.certificate = issue_accepting_flags(self.lab, submit_certificate(actor=self.actor, record=draft))
        self.decided()
        self.is_basis_whole = True
        assert ship(self.lab)

    @invariant()
    def no_alarm_is_lost(self):
        open_ids = set(Matter.objects.stopping().values_list("pk", flat=True))
        assert self.undecided_ids <= open_ids
        assert len(matter_tasks()) == len(open_ids)
        if self.certificate and self.is_contradicted:
            assert open_ids
        self.undecided_ids = open_ids

    @invariant()
    def nothing_is_shipped_while_a_matter_is_open(self):
        may_ship = self.certificate is not None and not Matter.objects.stopping().exists()
        try:
            ship(self.lab)
        except ValidationError:
            assert not may_ship
        else:
            assert may_ship


def test_no_order_of_events_ships_a_contradicted_batch_or_loses_its_alarm(db):
    limits = settings(max_examples=6, stateful_step_count=12, suppress_health_check=list(HealthCheck))
    run_state_machine_as_test(Laboratory, settings=limits)
