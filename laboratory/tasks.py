"""The one Celery task, which runs a job of any kind."""

from celery import shared_task
from django.db import close_old_connections

from laboratory.background import jobs


@shared_task(name=jobs.TASK_NAME)
def run_job(job_id: int) -> None:
    close_old_connections()
    try:
        jobs.run(job_id)
    finally:
        close_old_connections()
