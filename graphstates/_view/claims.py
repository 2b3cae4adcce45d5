"""What a result proves, and under which condition, in whole sentences."""

from collections.abc import Sequence

from graphstates._search.question import Question
from graphstates._view.captions import size_text
from graphstates._view.subjects import ChoicesLike, ClusteringLike
from simulate._support.messages import counted


def size_in(size: int, unit: str) -> str:
    """Such as "3 qubits", "3 parties" or "weight 3"."""
    return counted(size, "qubit") if unit == "qubits" else size_text(size, unit)


def proven_text(result: ClusteringLike) -> str:
    """The bound with its condition. Nothing, if the result does not know its question."""
    if (question := result._question) is None:
        return ""
    condition = _condition(question, result.size_unit)
    if question.budget is not None:
        least = size_in(result.lower_bound, result.size_unit)
        return _bound_text(result, condition, f"the largest cluster cannot go below {least}")
    noun = "ancilla" if question.spends == "ancillas" else "measurement"
    text = _bound_text(result, condition, f"it takes at least {counted(result.lower_bound, noun)}")
    return f"{text} Smaller clusters were not asked for."


def proven_choices_text(result: ChoicesLike, questions: Sequence[Question]) -> str:
    """The same for a menu, which has a question for each choice, or for a shared resource."""
    condition = "one resource that can give any of the targets"
    if questions:
        condition = "one resource that offers each choice and can also keep the network"
        condition += _proviso(questions[0])
    least = counted(result.lower_bound, "ancilla")
    return _bound_text(result, condition, f"it takes at least {least}")


def task_text(question: Question, unit: str) -> str:
    """The question as an exercise for the reader."""
    if question.budget is None:
        means = "ancillas" if question.spends == "ancillas" else "measurements"
        return f"Use as few {means} as you can for {_condition(question, unit)}."
    means = f"at most {counted(question.budget, 'ancilla')}"
    if question.spends == "deletions":
        means = f"at most {counted(question.budget, 'Z measurement')} of the network’s own qubits"
    return f"Use {means} to make the largest cluster as small as you can{_proviso(question)}."


def choices_task_text(questions: Sequence[Question]) -> str:
    """The same for a menu or a shared resource."""
    goal = f"each of the choices{_proviso(questions[0])}" if questions else "each of the targets"
    return f"Wire as few ancillas as you can, so that their bases alone can give {goal}."


def _bound_text(result: ClusteringLike | ChoicesLike, condition: str, bound: str) -> str:
    if result.optimal:
        return f"Proven optimal for {condition}: {bound}."
    return f"Best found for {condition}, and not proven optimal. Proven is only that {bound}."


def _condition(question: Question, unit: str) -> str:
    if question.groups is not None:
        text = f"setting {counted(len(question.groups), 'given group')} apart"
    elif question.limit is not None:
        text = f"clusters of at most {size_in(question.limit, unit)}"
        text += ", by measuring the network’s own qubits" * (question.spends != "ancillas")
    elif question.spends == "rank":
        text = f"adding a matrix of rank at most {question.budget:,}"
    elif question.spends == "deletions":
        text = f"measuring at most {question.budget:,} of the network’s own qubits in Z"
    else:
        text = f"at most {counted(question.budget or 0, 'ancilla')}"
    return text + _proviso(question)


def _proviso(question: Question) -> str:
    whole = ", with every group whole" * question.whole
    return whole + ", with no entangled qubit left alone" * question.keep_entangled
