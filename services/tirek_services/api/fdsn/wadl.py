"""The document from which FDSN clients learn a service's parameters."""

from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from tirek_services.api.fdsn.queries import Query

_TYPES = {"string": "xs:string", "number": "xs:double", "boolean": "xs:boolean", "date-time": "xs:dateTime"}


def wadl(base_url: str, query: type[Query]) -> bytes:
    namespaces = {"xmlns": "http://wadl.dev.java.net/2009/02", "xmlns:xs": "http://www.w3.org/2001/XMLSchema"}
    application = Element("application", namespaces)
    resources = SubElement(application, "resources", base=base_url)
    for path in ("query", "queryauth"):
        resource = SubElement(resources, "resource", path=path)
        request = SubElement(SubElement(resource, "method", name="GET", id=path), "request")
        request.extend(_parameter(*each) for each in query.model_json_schema()["properties"].items())
        SubElement(resource, "method", name="POST")
    for path in ("version", "application.wadl"):
        SubElement(SubElement(resources, "resource", path=path), "method", name="GET")
    document: bytes = tostring(application, encoding="utf-8", xml_declaration=True)
    return document


def _parameter(name: str, schema: dict[str, Any]) -> Element:
    value = schema.get("anyOf", [schema])[0]
    parameter = Element("param", name=name, style="query", type=_TYPES[value.get("format", value["type"])])
    if "description" in schema:
        SubElement(parameter, "doc").text = schema["description"]
    for option in value.get("enum", ()):
        SubElement(parameter, "option", value=option)
    return parameter
