"""The exercises that come with Trendlab. Each is an ordinary exercise link."""

from __future__ import annotations

from dataclasses import dataclass

from trendlab.teaching.exercise import Exercise


@dataclass(frozen=True)
class SetExercise:
    title: str
    #: The study that it opens on.
    study: dict[str, str]
    exercise: Exercise

    @property
    def settings(self) -> dict[str, str]:
        return self.study | self.exercise.starting_from(self.study).settings


EXERCISES = (
    SetExercise(
        "Take out the seasons",
        {"series": "us-construction-jobs", "view": "trend", "trend1": "moving-average:length=5,centred=true"},
        Exercise(
            "Building jobs rise every summer. Find a centred average that removes the yearly swing and keeps "
            "95% of a ten-year cycle.",
            "trend1.length",
            "final-gain(12)<=1% final-gain(120)>=95%",
            answer="The 2×12. Its weights cover each calendar month once, so a fixed yearly swing cancels. "
            "A length of 24 cancels it too, but flattens the ten-year cycle.",
            solution="moving-average:length=12,centred=true",
        ),
    ),
    SetExercise(
        "Compare like with like",
        {
            "series": "us-housing-starts",
            "view": "gain",
            "curves": "final",
            "trend1": "henderson:length=23",
            "trend2": "hp:lambda=1600",
        },
        Exercise(
            "Which λ makes the HP filter about as smooth as the 23-term Henderson? Bring its cut-off to "
            "Henderson's.",
            "trend2.lambda",
            "cutoff>=13 cutoff<=14",
            answer="About 22, far below the usual 1,600. λ grows with the fourth power of the cut-off, so a "
            "third of the length takes about an eightieth of the λ.",
            solution="hp:lambda=22",
        ),
    ),
    SetExercise(
        "Silence the ripples",
        {"series": "us-housing-starts", "view": "gain", "trend1": "henderson:length=13"},
        Exercise(
            "Ripples of nine to ten months look like turning points. Find the Henderson filter that ends up "
            "keeping a tenth of them at most, and whose newest estimate is still under a month late.",
            "trend1.length",
            "final-gain(9.5)<=10% delay(36)<1",
            answer="23 terms. At 21 too much of the ripple is left, and at 25 the last point is over a "
            "month late. The last point still passes about half of the ripple.",
            solution="henderson:length=23",
        ),
    ),
    SetExercise(
        "Build a quick, calm average",
        {"series": "us-housing-starts", "view": "gain", "trend1": "custom:weights=(1 1 1 1 1),centred=false"},
        Exercise(
            "This five-month average is two months late. Change its weights to keep 90% of three-year cycles "
            "with under a month's delay, without letting much more noise through.",
            "trend1.weights",
            "gain(36)>=90% delay(36)<1 noise<=35%",
            answer="Let the weights rise steadily to the newest month, as 0 1 3 5 8 does. The delay is about "
            "their average age. The noise kept is the sum of their squares, so piling all on the newest "
            "month is quick but calms nothing.",
            solution="custom:weights=(0 1 3 5 8),centred=false",
        ),
    ),
    SetExercise(
        "The price of no delay",
        {"series": "us-housing-starts", "view": "gain", "trend1": "local-polynomial"},
        Exercise(
            "All these end filters settle on the same Henderson trend. Which one is on time for a three-year "
            "cycle, yet still removes a quarter of the noise?",
            "trend1.ends",
            "delay(36)<0.2 noise<=75%",
            answer="QL, which follows a straight line without bias. LC and cut-and-normalise are calmer but "
            "late. CQ and DAF follow curves too, and so put nearly all their weight on the newest value.",
            solution="local-polynomial:ends=ql",
        ),
    ),
)
