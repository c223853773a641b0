import random
from fractions import Fraction

from compliance.rules.running_sums import RunningSums
from compliance.rules.uses import add_sums
from compliance.rules.workings import Sums


def test_running_sums_equal_the_plain_sums_however_the_period_moves():
    chance = random.Random(0)

    def figure():
        return Fraction(chance.randrange(10**15), chance.randrange(1, 10**15))

    days = [Sums(figure(), figure(), figure(), figure() if number % 17 else None) for number in range(60)]
    running = RunningSums()
    for first in [*range(60), *chance.choices(range(60), k=40)]:
        period = days[first : first + chance.randrange(8)]
        assert running.of(period) == add_sums(period)
