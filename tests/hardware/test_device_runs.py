import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

import graphstates as gs
from simulate._hardware import device_run
from simulate._support.backends import find_backend
from tests.protocols import two_clusters

pytest.importorskip("qiskit_aer")
from qiskit.primitives import DataBin, PrimitiveResult, SamplerPubResult
from qiskit_aer.primitives import SamplerV2
from qiskit_ibm_runtime.api.exceptions import RequestsApiError
from qiskit_ibm_runtime.exceptions import RuntimeJobFailureError

SUBMIT = ("experiment", "p.json", "--backend", "ibm_example", "--shots", 50, "--submit", "--json")
SAVED = Path(__file__).parents[1] / "data" / "run-version-1.json"


class Account:
    """Stands in for a Sampler and its one job. Each of the `mishaps` ends one wait."""

    def __init__(self):
        self.submissions, self.mishaps, self.files_at_wait = [], [], []
        self.while_sending = lambda: None

    def run(self, circuits, shots):
        self.submissions.append(circuits)
        self.results = SamplerV2(seed=1).run(circuits, shots=shots).result()
        self.results[0].data.readout.array[:7] ^= 1
        self.while_sending()
        return self

    def job_id(self):
        return "abc123"

    def status(self):
        raise ConnectionError

    def result(self):
        self.files_at_wait.append(Path("job-abc123.json").exists())
        if self.mishaps:
            raise self.mishaps.pop(0)
        return self.results


@pytest.fixture
def account(command, ibm_service, monkeypatch):
    two_clusters().save("p.json")
    account = Account()
    ibm_service.saved_accounts.return_value = {"default": {}}
    ibm_service.return_value.backend.return_value = find_backend("fake_perth")
    ibm_service.return_value.job.side_effect = {"abc123": account}.__getitem__
    monkeypatch.setattr("qiskit_ibm_runtime.Sampler", lambda backend: account)
    return account


def test_an_interrupted_job_is_resumed_with_the_same_result(command, account, ibm_service):
    undisturbed = command(*SUBMIT).out
    assert json.loads(undisturbed)["clusters"][0]["fidelity_bound"]["value"] == 1 - 7 / 50
    Path("job-abc123.json").unlink()
    account.submissions.clear()
    account.mishaps = [KeyboardInterrupt(), ConnectionError("reset by peer")]
    stopped = command(*SUBMIT)
    assert (stopped.status, stopped.out) == (130, "")
    assert "graphstates experiment --job abc123" in stopped.err
    dropped = command("experiment", "--job", "abc123")
    assert "lost contact with job abc123 (reset by peer)" in dropped.err
    assert "fail" not in dropped.err
    assert command("experiment", "p.json", "--job", "abc123", "--json").out == undisturbed
    assert len(account.submissions) == 1
    assert account.files_at_wait == [True] * 4
    ibm_service.reset_mock()
    assert command("experiment", "--job", "job-abc123.json", "--json").out == undisturbed
    assert ibm_service.mock_calls == []


def test_a_failed_job_is_called_one(command, account):
    account.mishaps = [RuntimeJobFailureError("calibration")]
    assert "job abc123 failed" in command(*SUBMIT).err


def test_an_account_may_come_from_the_environment(command, account, ibm_service, monkeypatch):
    ibm_service.saved_accounts.return_value = {}
    assert command(*SUBMIT).is_refusal("QISKIT_IBM_TOKEN")
    monkeypatch.setenv("QISKIT_IBM_TOKEN", "seen only by the mock")
    assert command(*SUBMIT).status == 0
    Path("job-abc123.json").unlink()
    assert command("experiment", "p.json", "--job", "abc123").status == 0


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (None, "is empty"),
        ({}, "is empty"),
        (PrimitiveResult([]), "is empty"),
        (PrimitiveResult([SamplerPubResult(DataBin())] * 2), "is empty"),
        ("<html>", "cannot be decoded"),
        ({"results": [1, 2]}, "cannot be decoded"),
        (7, "cannot be decoded"),
        (KeyError("pub_results"), "cannot be decoded (pub_results)"),
        (ValueError("Incorrect padding"), "cannot be decoded (Incorrect padding)"),
        (ConnectionError("reset"), "pick it up with --job"),
        (RequestsApiError("503"), "pick it up with --job"),
    ],
)
def test_a_finished_job_without_a_usable_result_is_called_one(command, account, answer, words):
    account.status = lambda: "DONE"
    account.result = mock.Mock(side_effect=[answer] * 3)
    runs = [command(*SUBMIT), command("experiment", "--job", "abc123")]
    assert gs.DeviceRun.load("abc123").bits is None
    Path("job-abc123.json").unlink()
    for run in (*runs, command("experiment", "p.json", "--job", "abc123")):
        error = run.err.splitlines()[-1]
        assert (run.status, "job abc123" in error, words in error) == (2, True, True)
        assert ("lost contact" in error) == ("pick it up" in words)


@pytest.mark.parametrize("form", ["--feed-forward", "--no-feed-forward"])
def test_a_lost_file_is_rebuilt_from_the_id_and_the_protocol(command, account, form):
    first = json.loads(command(*SUBMIT, form).out)
    Path("job-abc123.json").unlink()
    assert command("experiment", "--job", "abc123").is_refusal("or the protocol")
    again = json.loads(command("experiment", "p.json", "--job", "abc123", "--json").out)
    for key in ("clusters", "stabilizers", "feed_forward"):
        assert again[key] == first[key]
    Path("job-abc123.json").unlink()
    for result in account.results:
        result.metadata.clear()
    assert "say whether" in command("experiment", "p.json", "--job", "abc123").err
    told = command("experiment", "p.json", "--job", "abc123", "--json", form)
    assert json.loads(told.out)["clusters"] == first["clusters"]


def test_ctrl_c_while_sending_waits_for_the_id(command, account):
    account.while_sending = lambda: signal.raise_signal(signal.SIGINT)
    stopped = command(*SUBMIT)
    assert (stopped.status, account.files_at_wait) == (130, [])
    assert "job abc123 was sent all the same" in stopped.err
    assert gs.DeviceRun.load("abc123").result().shots == 50


def test_nothing_is_sent_that_could_not_be_saved(account):
    experiment = gs.stabilizer_experiment(two_clusters(), "fake_perth")
    with pytest.raises(gs.InputError, match="does not exist"):
        experiment.submit(folder="absent")
    unnamed = gs.stabilizer_experiment(two_clusters([object() for _ in range(5)]), "fake_perth")
    with pytest.raises(gs.InputError, match="no JSON form"):
        unnamed.submit()
    assert account.submissions == []


def test_a_full_disk_does_not_cost_the_result(command, account, monkeypatch):
    def refuse(path, text):
        raise gs.InputError("No space left")

    monkeypatch.setattr(device_run, "write_whole", refuse)
    run = command(*SUBMIT)
    assert (run.status, json.loads(run.out)["shots"]) == (0, 50)
    assert "job abc123 is not saved" in run.err


def test_a_run_of_version_1_is_analysed_without_qiskit():
    program = (
        "import sys; sys.modules['qiskit'] = None; from graphstates._cli.app import run;"
        f"run(['experiment', '--job', {str(SAVED)!r}, '--mitigate-readout', '--json'])"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    first, second = json.loads(run.stdout)["clusters"]
    assert (first["qubits"], second["qubits"]) == (["Ada", "Bo", "Cy"], ["Di", "Ed"])
    assert [c["fidelity_bound"]["value"] for c in (first, second)] == [1 - 7 / 50, 1]
    assert first["mitigated_bound"]["value"] > 1 - 7 / 50


def test_version_1_is_written_as_it_was_read(tmp_path):
    run = gs.DeviceRun.load(shutil.copy(SAVED, tmp_path), two_clusters())
    run._save()
    assert run.path.read_text() == SAVED.read_text()
    assert [len(bits["hub"]) for bits in run.bits] == [50, 50]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 2}, "upgrade"),
        ({"format": "graphstates-protocol"}, "not a graphstates run"),
        ({"feed_forward": True}, "plan was changed"),
        ({"settings": ["XZ", "ZX"]}, "'settings'"),
        ({"layout": [1]}, "'layout'"),
        ({"job": None}, "'job'"),
        ({"bits": [{"shots": 50, "qubits": ["é"] * 6}] * 2}, "'bits'"),
        ({"bits": [{"shots": 10**12, "qubits": ["AA=="] * 6}] * 2}, "'bits'"),
    ],
)
def test_a_damaged_run_file_is_refused(command, change, words):
    Path("run.json").write_text(json.dumps(json.loads(SAVED.read_text()) | change))
    assert command("experiment", "--job", "run.json").is_refusal("run.json", words)


def test_a_run_is_not_mixed_with_another_protocol_or_a_new_job(command):
    two_clusters("abcde").save("other.json")
    assert command("experiment", "other.json", "--job", SAVED).is_refusal("another protocol")
    assert command(*SUBMIT, "--job", "abc123").is_refusal("pay for another")
    assert command("experiment").is_refusal("PROTOCOL")
