"""However a register is written, earnotch gets its totals or asks, and it seldom needs to ask."""

from earnotch.messages.questions import UnansweredError
from tests.reading import Read
from tests.sheets.shaping.mixtures import Mixture

SEEDS = range(80)


def test_a_register_in_any_mixture_of_forms_gives_its_totals_or_a_question():
    asked = 0
    for seed in SEEDS:
        register = Mixture(seed)
        try:
            read = Read(register.content)
        except UnansweredError:
            asked += 1
            continue
        asked += bool(read.batch.questions)
        assert read.batch.questions or read.released == register.dogs, f"seed {seed}: {register.form}"
    assert asked <= 0.1 * len(SEEDS)
