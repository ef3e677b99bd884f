from random_operations import walking


def test_no_row_is_lost_without_a_word_and_readers_see_whole_releases(built, tmp_path):
    with walking(tmp_path, seed=3, cache=built / "cache") as walk:
        for _ in range(10):
            walk.step()
    assert walk.counts["releases"] > 1
    assert walk.counts["kills"] and walk.counts["damage"]
