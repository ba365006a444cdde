"""The Learn view's lessons, one file each. Links hold their keys, so a key is never changed."""

from app.lessons import (
    average,
    cutoff,
    delay,
    gain,
    history,
    kalman,
    odds,
    revisions,
    ripples,
    shock,
    trade_off,
)
from app.lessons.lesson import Lesson

LESSONS: tuple[Lesson, ...] = tuple(
    module.LESSON
    for module in (average, gain, delay, revisions, ripples, cutoff, trade_off, shock, history, odds, kalman)
)
