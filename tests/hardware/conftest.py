from unittest import mock

import pytest


@pytest.fixture(autouse=True)
def ibm_service(monkeypatch):
    """Stands in for IBM's service in every test here, with no account saved."""
    runtime = pytest.importorskip("qiskit_ibm_runtime")
    monkeypatch.delenv("QISKIT_IBM_TOKEN", raising=False)
    service = mock.Mock()
    service.saved_accounts.return_value = {}
    monkeypatch.setattr(runtime, "QiskitRuntimeService", service)
    return service
