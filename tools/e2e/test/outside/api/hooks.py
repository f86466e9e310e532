"""Gives Schemathesis's requests real keys and ids, and keeps it and the stack on loopback."""

import atexit
import base64
import json
import os
import re
import sys
from collections import Counter, defaultdict
from typing import Any
from urllib.parse import urlsplit

import requests
import schemathesis

MOCK_URL = os.environ["MOCK_URL"]
CALLED_FIELDS = set(os.environ["CALLED_FIELDS"].split())
ALLOWED = {("127.0.0.1", urlsplit(os.environ[name]).port) for name in ("STACK_URL", "MOCK_URL")}
# What no generator can guess: ids, keys and signatures.
REFERENCE = re.compile(r"(^|_)(ids?|key|ref|blob)$|^(code|curve|time_zone|signature)$")
# A tenant can have only so many endpoints and providers.
MAX_RENEWALS = 8

samples: dict[str, dict[str, Any]] = {}
turns: Counter[str] = Counter()
renewals: Counter[str] = Counter()
statuses: dict[str, dict[str, Counter[int]]] = defaultdict(lambda: defaultdict(Counter))


def stay_on_loopback(event: str, args: tuple[Any, ...]) -> None:
    target = {"socket.getaddrinfo": args[:2], "socket.connect": args[-1:] and args[-1]}.get(event)
    if target is not None and tuple(target) not in ALLOWED:
        raise RuntimeError(f"{target} is neither the stack nor the mock")


sys.addaudithook(stay_on_loopback)


def sample_for(label: str) -> dict[str, Any]:
    if label not in samples:
        answer = requests.get(MOCK_URL + "sample", params={"for": label}, timeout=120)
        if not answer.ok:
            raise RuntimeError(answer.text)
        samples[label] = answer.json()
    return samples[label]


def aimed_at_mock(value: Any) -> Any:
    """Whatever else is wrong with a body, the stack finds no address in it but the mock's."""
    if isinstance(value, dict):
        return {k: MOCK_URL if k in CALLED_FIELDS else aimed_at_mock(v) for k, v in value.items()}
    if isinstance(value, list):
        return [aimed_at_mock(each) for each in value]
    return value


def with_references(generated: dict[str, Any], real: dict[str, Any]) -> dict[str, Any]:
    """Only the references that the sample has are kept, since any other would be made up."""
    kept = {name: value for name, value in generated.items() if not REFERENCE.search(name)}
    return kept | {name: value for name, value in real.items() if REFERENCE.search(name)}


@schemathesis.hook
def before_call(context: Any, case: schemathesis.Case, kwargs: dict[str, Any]) -> None:
    label = case.operation.label
    sample = sample_for(label)
    turn = turns[label]
    turns[label] += 1
    case.headers["Authorization"] = f"Bearer {sample['key']}"
    real = sample.get("json")

    if turn == 0:
        case.path_parameters, case.query = dict(sample["path"]), dict(sample["query"])
        case.headers = {"Authorization": f"Bearer {sample['key']}", **sample["headers"]}
        if "type" in sample:
            case.media_type = sample["type"]
            case.body = real if real is not None else base64.b64decode(sample["bytes"])
    elif turn % 5 != 1:
        # One in five goes as it was generated. Of the others, half keep their made-up references.
        case.path_parameters = dict(sample["path"])
        if turn % 2 == 0:
            case.query = {**(case.query or {}), **sample["query"]}
            if isinstance(case.body, dict) and real is not None:
                case.body = with_references(case.body, real)

    if "Idempotency-Key" in case.headers and turn % 3 != 0:
        # Generated keys repeat, and a repeat is answered before the route is reached.
        del case.headers["Idempotency-Key"]
    if sample["is_called_back"] and isinstance(case.body, (str, bytes)):
        case.body = "no object"
    case.body = aimed_at_mock(case.body)


@schemathesis.hook
def after_call(context: Any, case: schemathesis.Case, response: schemathesis.Response) -> None:
    label = case.operation.label
    statuses[label]["sample" if turns[label] == 1 else "generated"][response.status_code] += 1
    if response.status_code < 300 and case.operation.body and renewals[label] < MAX_RENEWALS:
        # The command may have used up what it acted on.
        renewals[label] += 1
        samples.pop(label, None)


@atexit.register
def save_statuses() -> None:
    with open(os.environ["STATUSES_FILE"], "w", encoding="utf-8") as file:
        json.dump(statuses, file)
