from random_operations import walking

STEPS = ["damage", "damage", "hold_open", "kill", "roll_back", "verify"]


def test_no_row_is_lost_without_a_word_and_readers_see_whole_releases(built, tmp_path):
    with walking(tmp_path, seed=1, cache=built / "cache") as walk:
        for name in [*walk.rng.sample(STEPS, len(STEPS)), "copy"]:
            walk.step(name)
    assert walk.counts["releases"] >= 2
