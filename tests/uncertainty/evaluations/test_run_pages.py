"""A run's page, with what its procedure adds to the result."""


def test_a_suspect_solution_is_linked_to_its_place_on_the_bench_sheet(lab, signed_in):
    run = lab.record()
    client = signed_in(lab.viewer)
    assert "on the bench sheet</a>" not in client.get(run.get_absolute_url()).text

    lab.correct(run, **{f"solutions__2__readings_2rt__{place}": f"2.0004{place}" for place in range(3)})
    [suspect] = [solution for solution in run.evaluations.first().result["solutions"] if solution["suspect"]]
    assert f"Go to {suspect['name']} on the bench sheet</a>" in client.get(run.get_absolute_url()).text
