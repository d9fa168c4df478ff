"""Zuora's official client, connected to the emulator that the environment names."""

import os
from urllib.parse import urlsplit

import zuora_sdk as zuora
from pydantic import BaseModel, TypeAdapter


class TypeCheckingClient(zuora.ApiClient):
    """The client's models skip validation, so on their own they would accept any reply."""

    def deserialize(self, response_text, response_type, content_type):
        parsed = super().deserialize(response_text, response_type, content_type)
        check_types(parsed)
        return parsed


def check_types(value) -> None:
    """Raises unless every field, at any depth, has the type and one of the values that its model declares."""
    if isinstance(value, list):
        for entry in value:
            check_types(entry)
    elif isinstance(value, BaseModel):
        model = type(value)
        for name, field in model.model_fields.items():
            TypeAdapter(field.annotation).validate_python(getattr(value, name))
            check_types(getattr(value, name))
        for validator in model.__pydantic_decorators__.field_validators.values():
            for name in validator.info.fields:
                validator.func(getattr(value, name))


def connect(client_class: type[zuora.ApiClient] = zuora.ApiClient) -> zuora.ApiClient:
    base_url = os.environ["ZUORA_BASE_URL"]
    # These scripts create and collect payments, and the client's default host is Zuora's production.
    if urlsplit(base_url).hostname != "127.0.0.1":
        raise SystemExit(f"ZUORA_BASE_URL must be an emulator on 127.0.0.1, not {base_url}.")
    # With retries off, the client follows no redirect either.
    configuration = zuora.Configuration(host=base_url, ignore_operation_servers=True, retries=False)
    client = client_class(configuration)
    token = zuora.OAuthApi(client).create_token(
        client_id=os.environ["ZUORA_CLIENT_ID"],
        client_secret=os.environ["ZUORA_CLIENT_SECRET"],
        grant_type="client_credentials",
    )
    client.set_default_header("Authorization", f"Bearer {token.access_token}")
    client.set_default_header("Accept-Encoding", "gzip")
    return client
