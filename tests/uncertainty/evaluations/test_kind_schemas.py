import jsonschema

from metrology.kinds import evaluate


def test_the_api_publishes_the_schemas_of_a_document_and_of_its_result(lab, api):
    client = api(lab.viewer)
    document = {"kind": "budget", "value": 1, "components": [{"name": "Balance", "u": 0.1}]}
    jsonschema.validate(document, client.get("/api/v1/kinds/budget/").json())
    schema = client.get("/api/v1/kinds/budget/result/").json()
    assert "statement" in schema["required"]
    jsonschema.validate(evaluate(document), schema)
    assert client.get("/api/v1/kinds/budgets/result/").status_code == 404
