"""Methods that split a series into a trend and a cycle, and can give either."""

from __future__ import annotations

from typing import Any, ClassVar, Self

from filters.core.vintages import Question
from filters.method import Method
from filters.parameters import parameter


def output_parameter(default: Question | None) -> Any:
    return parameter(default, "Output", "The trend, or the cycle that is left round it.")


class EitherOutput(Method):
    """A method that follows the question asked."""

    answers: ClassVar[tuple[Question, ...]] = ("trend", "cycle")

    output: Question | None = output_parameter("trend")

    @property
    def question(self) -> Question:
        return self.output or "trend"

    def answering(self, question: Question) -> Self:
        return self.model_copy(update={"output": question})

    def beneath(self) -> Method | None:
        return self.model_copy(update={"output": "trend"})


class CycleMethod(EitherOutput):
    """`smooth` gives the cycle. The trend is the series less that, and has to be asked for by name."""

    answers: ClassVar[tuple[Question, ...]] = ("cycle",)

    output: Question = output_parameter("cycle")

    @property
    def subtracts(self) -> bool:
        return self.output == "trend"

    @property
    def full_label(self) -> str:
        return super().full_label + " trend" * self.subtracts

    def answering(self, question: Question) -> Self:
        return super().answering(question) if question == "cycle" else Method.answering(self, question)
