"""The document in which every calibration is tested for effects of the KCl lot and the operator."""

from measurements.models import CalibrationRun, PastCalibration, Run
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from uncertainty.models import Evaluation

EFFECTS = "effects"  # the topic of its evaluations


def effects_document() -> Document:
    """Each run as it was last evaluated. Nothing is certified from this, and checking every run anew would be slow."""
    calibrations = [
        without_empty({"operator": each.operator, "kcl_lot": each.kcl_lot})
        | {
            "batch": each.batch.code,
            "measured_date": each.measured_date.isoformat(),
            "k15": float(each.r15 / each.z_n15),
        }
        for each in PastCalibration.objects.filter(void_reason="").select_related("batch")
    ]
    runs = (
        CalibrationRun.objects.filter(status=Run.Stage.RECORDED)
        .prefetch_related("batches", "monitored_batches")
        .in_bulk()
    )
    done = Evaluation.objects.filter(run__in=list(runs), status=Evaluation.Stage.DONE).order_by("pk")
    for evaluation in {(each.run_id, each.batch_id): each for each in done.select_related("batch")}.values():
        run, result = runs[evaluation.run_id], evaluation.result
        if evaluation.batch in set(run.batches.all()) - set(run.monitored_batches.all()):
            calibrations.append(
                {key: evaluation.document[key] for key in ("batch", "operator", "kcl_lot", "measured_date")}
                | {"name": str(run), "k15": result["k15"], "residual_sd": result["residual_sd"]}
                | {"solutions": sum(not each["rejected"] for each in result["solutions"])}
            )
    if len(calibrations) < 2:
        raise NoDocumentYet("It needs the calibrations of several batches, made here or entered for past batches.")
    calibrations.sort(key=lambda each: (each["measured_date"], each["batch"]))
    return {"kind": "calibration-effects", "calibrations": calibrations}
