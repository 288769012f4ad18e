from datetime import timedelta

import pytest
from django.utils import timezone

from laboratory.background import jobs
from laboratory.models import Job


@pytest.fixture
def calls(db, monkeypatch):
    made = []

    def work(subject_id):
        made.append(subject_id)
        if subject_id == 13:
            raise OSError("disk full")

    monkeypatch.setitem(jobs.HANDLERS, "test", jobs.Handler(work, lambda subject_id, error: made.append(error)))
    return made


def test_a_repeated_message_runs_a_job_once(calls):
    job = jobs.enqueue("test", 1)
    jobs.run(job.pk)
    jobs.run(job.pk)
    assert (calls, Job.objects.get().state) == ([1], "done")


def test_the_message_waits_for_the_commit(calls, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks() as waiting:
        jobs.enqueue("test", 1)
    assert (len(waiting), calls) == (1, [])


def test_a_job_that_always_fails_is_given_up_with_its_reason(calls):
    jobs.enqueue("test", 13)
    jobs.run_waiting()
    assert calls == [13, 13, 13, "OSError: disk full"]
    assert Job.objects.get().state == "failed"


def test_the_sweep_takes_up_only_what_is_overdue(calls, monkeypatch):
    sent = []
    monkeypatch.setattr(jobs, "_send", sent.append)
    lost_message, lost_worker, busy, _fresh = (jobs.enqueue("test", n) for n in range(4))
    Job.objects.filter(pk__in=[lost_worker.pk, busy.pk]).update(state="running", attempts=1)
    Job.objects.filter(pk__in=[lost_message.pk, lost_worker.pk]).update(due_at=timezone.now() - timedelta(seconds=1))
    jobs.sweep()
    jobs.sweep()
    assert sent == [lost_message.pk, lost_worker.pk]
