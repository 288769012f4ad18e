"""The JSON Schema of a result's class, with the string below each field as that key's description."""

from dataclasses import is_dataclass
from functools import cache
from typing import Any

from pydantic import ConfigDict, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core.core_schema import DataclassSchema

from metrology.results import Result


@cache
def _own_descriptions(part: Any) -> dict[str, str]:
    """By field name, for the fields that this dataclass declares itself."""
    # pydantic takes no configuration for a bare dataclass, but does for a list of them.
    adapter: TypeAdapter[Any] = TypeAdapter(list[part], config=ConfigDict(use_attribute_docstrings=True))
    properties = adapter.json_schema()["$defs"][part.__name__]["properties"]
    return {name: about["description"] for name, about in properties.items() if "description" in about}


class _WithDescriptions(GenerateJsonSchema):
    """Describes inherited fields too, which pydantic leaves out."""

    def dataclass_schema(self, schema: DataclassSchema) -> JsonSchemaValue:
        json_schema = super().dataclass_schema(schema)
        for part in filter(is_dataclass, schema["cls"].__mro__):
            for name, description in _own_descriptions(part).items():
                json_schema["properties"][name].setdefault("description", description)
        return json_schema


def schema_of(shape: type[Result]) -> dict[str, Any]:
    """The JSON Schema of what `metrology.results.result_data` makes of a result of this class."""
    schema = TypeAdapter(shape).json_schema(schema_generator=_WithDescriptions)
    schema["properties"]["warnings"] = {
        "type": "array",
        "items": {"type": "string"},
        "description": "The sentences of `coded_warnings`, for people.",
    }
    schema["required"] = [*schema.get("required", []), "warnings"]
    return schema
